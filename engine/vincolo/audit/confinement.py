"""Runs work on an untrusted file in a process of its own, with limits on its time and memory."""

import contextlib
import logging
import multiprocessing
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message

MOST_MEMORY = 3 * 2**30

_Answer = TypeVar("_Answer")


def confined(work: Callable[[Path], _Answer], path: Path, seconds: float) -> _Answer:
    """Rules can ask for endless work and a spreadsheet for endless memory; no check beforehand finds every way."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(sender, work, path), daemon=True)
    process.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise _refusal(path, Message("report_timed_out", seconds=f"{seconds:g}"))
        problems, result = receiver.recv()
    except EOFError:
        raise _refusal(path, Message("report_cut_short")) from None
    finally:
        process.kill()
        process.join()
        receiver.close()
    if problems:
        raise InputError(*problems)
    return cast("_Answer", result)


def _serve(sender: Any, work: Callable[[Path], object], path: Path) -> None:
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    _limit_memory()
    try:
        sender.send(((), work(path)))
    except InputError as error:
        sender.send((error.diagnostics, None))
    except MemoryError:
        sender.send((_refusal(path, Message("report_too_much_memory")).diagnostics, None))
    except BaseException as error:  # a damaged file can raise anything in a parser, even a panic of Rust's
        cause = Message("report_damaged", kind=type(error).__name__, detail=f"{str(error)[:200]!r}")
        sender.send((_refusal(path, cause).diagnostics, None))


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):
            mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (mapped + MOST_MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _refusal(path: Path, cause: Message) -> InputError:
    return InputError.at(Origin(str(path)), "", cause)
