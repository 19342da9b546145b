"""What Dask's workers run.

No task writes to its arguments, since Dask may run it again, or copy or spill them meanwhile.
"""

import multiprocessing
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from dask.system import CPU_COUNT

from . import _weft
from ._arrays import Array, ascontiguousarray
from ._einsum import einsum
from ._products import contract

# A block's place among a task's arguments, and a part of that block.
Piece = tuple[int, tuple[Any, ...]]

_busy_threads: set[int] = set()


def add_terms(
    subscripts: str,
    dtype: np.dtype[Any],
    terms: list[list[Piece]],
    _gate: None,
    total: Array | None,
    *blocks: Any,
) -> Array:
    """A new array that holds the total so far, if there is one, plus the terms in their order."""
    with _share_of_cores():
        arrays = [_as_transferred(block, dtype) for block in blocks]
        first, *rest = ([arrays[i][part] for i, part in x] for x in terms)
        # One operand's result may be a view, but then nothing is summed or added to it.
        result = np.asarray(einsum(subscripts, *first, order="C"), dtype)
        for pieces in rest:
            if len(pieces) != 2:
                result += einsum(subscripts, *pieces)
            else:
                contract(subscripts, pieces[0], pieces[1], beta=1, out=result)
        if total is not None:
            result += total
        return result


def add_totals(left: Array, right: Array) -> Array:
    return np.add(left, right, out=np.empty_like(left))


def wait_for(*_: Any) -> None:
    """A task that only has dependencies."""


def _as_transferred(block: Any, dtype: np.dtype[Any]) -> Array:
    """The block in the layout that it has after a transfer to another worker.

    Weft's rounding depends on the strides, which must not depend on where a task runs.
    """
    array = np.asarray(block)
    if not array.flags.forc:
        array = ascontiguousarray(array)
    return array.astype(dtype, copy=False)


@contextmanager
def _share_of_cores() -> Iterator[None]:
    """Divides the worker's cores among the tasks that it is running now."""
    cores, tasks = _cores_and_tasks()
    _busy_threads.add(threading.get_ident())
    before = _weft.set_local_threads(max(cores // max(tasks, len(_busy_threads)), 1))
    try:
        yield
    finally:
        _weft.set_local_threads(before)
        _busy_threads.discard(threading.get_ident())


def _cores_and_tasks() -> tuple[int, int]:
    """The cores of whatever runs this task, and how many tasks it is known to be running."""
    if distributed := sys.modules.get("distributed"):
        try:
            state = distributed.get_worker().state
        except ValueError:
            pass
        else:
            # Dask starts its workers with OMP_NUM_THREADS=1, so Weft's own number is mostly 1.
            cores = max(min(state.nthreads, CPU_COUNT), _weft.get_num_threads())
            return cores, state.executing_count
    in_child = multiprocessing.parent_process() is not None
    if in_child and threading.current_thread() is threading.main_thread():
        return 1, 1  # The "processes" scheduler starts a process for each core.
    return _weft.get_num_threads(), 1
