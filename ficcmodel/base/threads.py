"""Array work on several threads. The library uses one; the command line allows more.

What runs on a thread must touch no `Run` and no pandas object that another thread has: neither is safe to share.
Results come back in order, so they never depend on the number of threads.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_MOST = 4  # The interpreter's lock is held for over a quarter of the work, so more would only wait.
_allowed: ContextVar[int] = ContextVar("threads", default=1)


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads() -> int:
    """How many threads the caller may use."""
    return _allowed.get()


@contextmanager
def allowing(count: int) -> Iterator[None]:
    """Let the enclosed work use up to `count` threads."""
    token = _allowed.set(min(count, _MOST))
    try:
        yield
    finally:
        _allowed.reset(token)


def in_threads(tasks: Iterable[Callable[[], T]], *, pays: bool = True) -> Iterator[T]:
    """The result of each task, in order. The calling thread draws the tasks, only a few ahead of the results.

    Unless it `pays`, the tasks are too small to share out, and run on the calling thread.
    """
    if threads() == 1 or not pays:
        yield from (task() for task in tasks)
        return
    with ThreadPoolExecutor(threads()) as pool:
        started: deque[Future[T]] = deque()
        for task in tasks:
            started.append(pool.submit(task))
            if len(started) > threads():
                yield started.popleft().result()
        while started:
            yield started.popleft().result()


def read_ahead(items: Iterator[T]) -> Iterator[T]:
    """`items`, none of which is None. Another thread makes the next while the caller works on the last."""
    if threads() == 1:
        yield from items
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item
