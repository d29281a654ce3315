"""Independent tasks on local cores or on a Dask cluster, through one code path."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from statistics import fmean
from typing import Any, TypeVar

from ficcmodel.base.errors import InputError
from ficcmodel.base.progress import track
from ficcmodel.validation.study import Study

Item = TypeVar("Item")
T = TypeVar("T")
_WORKER_START_SECONDS = 2.0


def run_tasks(
    study: Study, function: Callable[[Study, Item], T], items: Sequence[Item], label: str = "Computing"
) -> list[T]:
    """`function(study, item)` for each item, in order. `function` must be defined at module level.

    Each worker takes one batch and its own copy of the study, so its tasks share that copy's results.
    A cluster reruns the batch of a worker that dies.
    """
    if not items or (study.scheduler is None and min(study.jobs, len(items)) == 1):
        return [function(study, item) for item in track(items, label, len(items))]
    from joblib import Parallel, delayed

    payload = pickle.dumps(study, protocol=pickle.HIGHEST_PROTOCOL)
    results: list[Any] = [None] * len(items)
    with _workers(study) as available:
        count = min(available, len(items))
        pool = Parallel(n_jobs=max(count, 2), batch_size=1, pre_dispatch="all", return_as="generator")
        batches = pool(delayed(_batch)(payload, function, items[i::count]) for i in range(count))
        for i, batch in enumerate(track(batches, label, count)):
            results[i::count] = batch
    return results


def run_related_tasks(
    study: Study, function: Callable[[Study, Item], T], items: Sequence[Item], label: str = "Computing"
) -> list[T]:
    """As `run_tasks`, where the first task computes results that the others reuse.

    Every worker would compute those again, so the tasks run here until local workers are seen to pay.
    """
    if study.scheduler is not None:
        return run_tasks(study, function, items, label)
    results: list[T] = []
    seconds: list[float] = []
    for item in track(items, label, len(items)):
        start = time.perf_counter()
        results.append(function(study, item))
        seconds.append(time.perf_counter() - start)
        if _workers_pay(seconds, len(items) - len(results), study.jobs):
            break
    left = items[len(results) :]
    return results + run_tasks(study, function, left, label) if left else results


def _workers_pay(seconds: Sequence[float], left: int, jobs: int) -> bool:
    """Whether sharing out the tasks `left` saves more than starting workers and repeating the first task."""
    first, *others = seconds
    saved = fmean(others or [0]) * (left - ceil(left / jobs))
    return saved > _WORKER_START_SECONDS + first


def _batch(payload: bytes, function: Callable[[Study, Item], T], items: Sequence[Item]) -> list[T]:
    study = pickle.loads(payload)
    return [function(study, item) for item in items]


@contextmanager
def _workers(study: Study) -> Iterator[int]:
    """Select where joblib works, and yield how many tasks can run there at once."""
    from joblib import parallel_config

    if study.scheduler is None:
        with parallel_config(backend="loky", inner_max_num_threads=1):
            yield study.jobs
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: install the project with its "cluster" extra.') from None
    try:
        client: Any = Client(study.scheduler)  # type: ignore[no-untyped-call, unused-ignore]
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {study.scheduler}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(f"The Dask scheduler at {study.scheduler} has no workers.")
        with parallel_config(backend="dask"):
            yield threads
