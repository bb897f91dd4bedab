"""Long work says how far it has come. Nothing is shown unless a listener is set, as the command line does."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from vincolo.messages.message import Message

# It is told the count, and the total if that is known.
Counter = Callable[[int, int | None], None]
Listener = Callable[[Message], AbstractContextManager[Counter]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def counting(doing: Message) -> AbstractContextManager[Counter]:
    listener = _listener.get()
    return listener(doing) if listener else nullcontext(lambda done, total: None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
