"""Work on market history alone, kept across the runs of one process."""

from collections.abc import Callable, Hashable
from hashlib import sha256
from threading import Lock
from typing import Any

import numpy as np

from ficcmodel.base.arrays import Floats

_BUDGET_BYTES = 32_000_000
_SMALL_BYTES = 100_000
"""Results up to this size have a budget of their own: they can be the slowest, and large ones would crowd them out."""
_small: dict[Hashable, Floats] = {}
_kept: dict[Hashable, Floats] = {}
_lock = Lock()


def memoized(function: Callable[..., Floats], *arguments: Any) -> Floats:
    """The read-only result of a pure function of arrays. It is keyed on their content, so is never stale."""
    arrays = [np.ascontiguousarray(argument) for argument in arguments]
    key = (function, *((array.shape, array.dtype, sha256(array.data).digest()) for array in arrays))
    result = _small.get(key, _kept.get(key))
    if result is None:
        result = function(*arguments)
        result.flags.writeable = False
        with _lock:
            store = _small if result.nbytes <= _SMALL_BYTES else _kept
            store[key] = result
            while sum(kept.nbytes for kept in store.values()) > _BUDGET_BYTES:
                del store[next(iter(store))]
    return result
