"""Thread pools that cost nothing where there is one thread."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

_T = TypeVar("_T")


class _OwnThread(Executor):
    """Handing each small task to another thread would take a twentieth of a run."""

    def submit(self, work: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        done: Future[_T] = Future()
        done.set_result(work(*args, **kwargs))
        return done

    def map(self, fn: Callable[..., _T], *iterables: Iterable[Any], **_: Any) -> Iterator[_T]:
        return map(fn, *iterables)


@contextlib.contextmanager
def thread_pool(threads: int) -> Iterator[Executor]:
    """Work that has not started by the end is dropped."""
    pool = ThreadPoolExecutor(threads) if threads > 1 else _OwnThread()
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
