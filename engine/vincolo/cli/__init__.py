"""The `vincolo` command."""

import atexit
import gc
import os


def main() -> None:
    # Imports and page layout make millions of objects that stay alive, and the collector would keep going through
    # them: a fifth of the time of a report.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # No matrix here is large enough to share out, and idle threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # CPython maps and unmaps a block of frames each time that a recursion crosses its end, which page layout does
    # thousands of times. One oversized frame makes it take a block with room for all the rest.
    _run.__code__ = _run.__code__.replace(co_stacksize=2**16)
    _run()


def _run() -> None:
    from vincolo.cli.commands import vincolo

    vincolo(prog_name="vincolo")
