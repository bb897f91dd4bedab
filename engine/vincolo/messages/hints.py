"""Parts that many messages share: a user's value, and the spelling that was probably meant."""

import time
from collections.abc import Iterable
from datetime import date, timedelta
from difflib import get_close_matches


def nearest(word: str, options: Iterable[str]) -> str:
    """The end of a message that offers the closest valid spelling, if there is one."""
    by_folded = {option.casefold(): option for option in options}
    close = get_close_matches(word[:200].casefold(), by_folded, n=1)
    return f"; did you mean '{by_folded[close[0]]}'?" if close else ""


def one_of(word: str, options: Iterable[str]) -> str:
    listed = list(options)
    return f"expected one of {', '.join(listed)}; found {quoted(word)}{nearest(word, listed)}"


def quoted(value: object) -> str:
    """A user's value, short enough and safe to show in a message."""
    shown = str(value) if isinstance(value, date | time | timedelta) else value
    text = str(shown).lower() if isinstance(shown, bool) else repr(shown)
    return text if len(text) <= 80 else text[:77] + "..."
