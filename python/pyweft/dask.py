"""einsum and tensordot for Dask arrays, with Weft on the cores of each worker."""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

try:
    import dask.array as da
except ImportError as error:
    raise ImportError(
        f"pyweft.dask needs Dask, as in `pip install 'dask[array]'`: {error}"
    ) from error

from . import _dask_graph, _weft
from ._arrays import Array
from ._einsum import checked_order, steps_of_path
from ._products import tensordot_subscripts
from ._subscripts import Term, spell, split_arguments

__all__ = ["einsum", "tensordot"]


def einsum(
    *operands: Any,
    dtype: DTypeLike | None = None,
    optimize: Any = False,
    split_every: int | None = None,
    order: Any = "K",
    casting: Any = "safe",
) -> da.Array:
    """Evaluate an Einstein summation lazily, with the arguments of `dask.array.einsum`.

    The operands' chunks need not line up. Each block of the result is added up term by term, in an
    order that the chunks fix. Its sum may be cut into chains that run side by side, and
    `split_every` sets the number of terms in a chain.

    Three or more operands are always multiplied in pairs, in the order that `numpy.einsum_path`
    finds for `optimize`. `order` is checked, but a Dask array has no layout for it to set.
    """
    subscripts, given = split_arguments(operands)
    arrays = [_as_dask("einsum", operand) for operand in given]
    stand_ins = tuple(map(_stand_in, arrays))
    terms = _weft.terms(subscripts, stand_ins)
    checked_order(order, stand_ins)
    common = _common_type(arrays, dtype, casting)
    if isinstance(split_every, dict):
        raise TypeError("einsum: split_every is one number here, for all summed axes")
    if split_every is not None and operator.index(split_every) < 1:
        raise ValueError(f"einsum: split_every is {split_every}, but must be 1 or more")

    for places, step in steps_of_path(_path(terms, stand_ins, optimize), terms):
        factors = [arrays.pop(place) for place in places]
        arrays.append(_dask_graph.contract(spell(step), factors, common, split_every))
    return arrays[0]


def tensordot(lhs: Any, rhs: Any, axes: Any = 2) -> da.Array:
    """Sum over pairs of axes lazily, with the arguments of `dask.array.tensordot`."""
    a, b = _as_dask("tensordot", lhs), _as_dask("tensordot", rhs)
    return einsum(tensordot_subscripts(a.shape, b.shape, axes), a, b)


def _as_dask(operation: str, operand: Any) -> da.Array:
    array = da.asarray(operand)
    if any(math.isnan(extent) for extent in array.shape):
        raise ValueError(
            f"{operation}: an operand of shape {array.shape} has chunks of unknown size; "
            "call its compute_chunk_sizes() first"
        )
    if not isinstance(array._meta, np.ndarray) or np.ma.isMaskedArray(array._meta):
        raise TypeError(
            f"{operation}: an operand's blocks are of type {type(array._meta).__name__}, "
            "but must be plain NumPy arrays"
        )
    return array


def _stand_in(array: da.Array) -> Array:
    """An array of the same shape that takes no memory."""
    return np.broadcast_to(np.empty((), array.dtype), array.shape)


def _common_type(
    arrays: Sequence[da.Array], dtype: DTypeLike | None, casting: Any
) -> np.dtype[Any]:
    types = [array.dtype for array in arrays]
    common = np.result_type(*types) if dtype is None else np.dtype(dtype)
    if common.kind not in "biufcO":
        raise TypeError(f"einsum: {common} is not a type of numbers")
    for number, own in enumerate(types):
        if not np.can_cast(own, common, casting):
            raise TypeError(
                f"einsum: operand {number} cannot be cast from {own} to {common} "
                f"under the rule {casting!r}"
            )
    return common


def _path(terms: list[Term], stand_ins: Sequence[Array], optimize: Any) -> list[Any]:
    if isinstance(optimize, list | tuple) and "einsum_path" in optimize[:1]:
        return list(optimize[1:])
    if len(stand_ins) <= 2:
        return [range(len(stand_ins))]
    if not isinstance(optimize, list | tuple):
        # NumPy's default limit on intermediates would leave steps of many operands.
        optimize = (optimize if isinstance(optimize, str) else "greedy", 2**62)
    return np.einsum_path(spell(terms), *stand_ins, optimize=optimize)[0][1:]
