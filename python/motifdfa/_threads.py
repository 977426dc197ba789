"""Sharing out work. The library starts no threads itself."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ._errors import ArgumentError

Task = TypeVar("Task")
Result = TypeVar("Result")


def in_order(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int, ahead: int = 2
) -> Iterator[Result]:
    """Like `map`, with at most `ahead` tasks waiting for each thread. 0 threads is one per core."""
    if threads < 0:
        raise ArgumentError(f"threads is 0 or more, not {threads}")
    threads = threads or os.cpu_count() or 1
    if threads == 1:
        yield from map(work, tasks)
        return
    pool, waiting = ThreadPoolExecutor(threads), deque[Future[Result]]()
    try:
        for task in tasks:
            waiting.append(pool.submit(work, task))
            if len(waiting) > ahead * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
