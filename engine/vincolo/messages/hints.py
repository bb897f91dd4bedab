"""Parts that many messages share: a user's value, and the spelling that was probably meant."""

import errno
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from difflib import get_close_matches

from vincolo.messages.message import Message


def nearest(word: str, options: Iterable[str]) -> Message | None:
    """Gives a hint that offers the closest valid spelling, if there is one."""
    by_folded = {option.casefold(): option for option in options}
    close = get_close_matches(word[:200].casefold(), by_folded, n=1)
    return Message("hint_did_you_mean", name=by_folded[close[0]]) if close else None


def one_of(word: str, options: Iterable[str]) -> Message:
    listed = list(options)
    return Message("unknown_choice", choices=", ".join(listed), found=quoted(word), hint=nearest(word, listed))


def unknown_key(key: str, known: Sequence[str]) -> Message:
    """Offers the closest key, or else lists them all."""
    return Message("unknown_key", hint=nearest(key, known) or Message("hint_keys_here", keys=", ".join(known)))


def quoted(value: object) -> str:
    """Gives a user's value, short enough and safe to show in a message."""
    shown = str(value) if isinstance(value, date | time | timedelta) else value
    text = str(shown).lower() if isinstance(shown, bool) else repr(shown)
    return text if len(text) <= 80 else text[:77] + "..."


def system_cause(error: OSError) -> Message:
    """Words an error of the operating system by its number, since its own text may be in any language."""
    known = {
        errno.EACCES: Message("cause_permission_denied"),
        errno.EPERM: Message("cause_permission_denied"),
        errno.ENOENT: Message("cause_no_such_path"),
        errno.EISDIR: Message("cause_is_a_folder"),
        errno.ENOTDIR: Message("cause_not_a_folder"),
        errno.EEXIST: Message("cause_name_in_use"),
        errno.ENAMETOOLONG: Message("cause_name_too_long"),
        errno.EINVAL: Message("cause_invalid_name"),
        errno.EFBIG: Message("cause_file_too_large"),
        errno.ENOSPC: Message("cause_disk_full"),
        errno.EROFS: Message("cause_read_only"),
    }
    number = error.errno or 0
    return known.get(number) or Message("cause_system_error", name=errno.errorcode.get(number, number))
