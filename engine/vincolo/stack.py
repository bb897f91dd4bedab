"""Spares deep recursions a cost that CPython hides."""

from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")


def with_roomy_stack(work: Callable[[], _T]) -> _T:
    """CPython maps and unmaps a block of frames each time that a recursion crosses the block's end.

    Evaluation and page layout do that thousands of times. This function's frame is oversized, which makes CPython take
    one block with room for all the frames under it.
    """
    return work()


with_roomy_stack.__code__ = with_roomy_stack.__code__.replace(co_stacksize=2**16)
