"""Turns what callers pass into arrays that Weft can use, with a copy only if it must."""

import operator
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _weft

Array = NDArray[Any]

_PRODUCT_TYPES = frozenset(
    map(np.dtype, ["i4", "i8", "u4", "u8", "f4", "f8", "c8", "c16"])
)
_PLAIN = np.ndarray.__array_function__


def has_products(dtype: np.dtype[Any]) -> bool:
    return dtype in _PRODUCT_TYPES


def overrides_numpy(operands: Iterable[object]) -> bool:
    """Whether some operand has its own form of NumPy's functions, as arrays with units do."""
    return any(
        getattr(type(operand), "__array_function__", _PLAIN) is not _PLAIN
        for operand in operands
    )


def as_array(operand: Any) -> Array:
    if not isinstance(operand, np.ndarray) and hasattr(operand, "__dlpack__"):
        try:
            return np.from_dlpack(operand)
        except (BufferError, RuntimeError, TypeError):
            # DLPack lacks some types and layouts that the producer may offer another way.
            if not hasattr(operand, "__array__"):
                raise
    return np.asarray(operand)


def as_output(operation: str, out: object) -> Array:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"{operation}: out is a {type(out).__name__}, not an array")
    if not out.flags.writeable:
        raise ValueError(f"{operation}: out is read-only")
    return np.asarray(out)


def usable(array: Array, dtype: np.dtype[Any]) -> Array:
    """The array, or a copy if it has another type, another byte order or no alignment."""
    if array.dtype == dtype and _weft.is_usable(array):
        return array
    if 0 not in array.strides or array.size == 0:
        return array.astype(dtype)
    # What was broadcast stays so, and takes no memory.
    once = tuple(slice(None if stride else 1) for stride in array.strides)
    return np.broadcast_to(array[once].astype(dtype), array.shape)


def usable_factors(arrays: Sequence[Array], dtype: np.dtype[Any]) -> list[Array]:
    """Each array made usable, where a real one that multiplies a complex one stays real."""
    types = [dtype] * len(arrays)
    is_complex = [array.dtype.kind == "c" for array in arrays]
    if dtype.kind == "c" and sorted(is_complex) == [False, True]:
        types[is_complex.index(False)] = np.finfo(dtype).dtype
    return list(map(usable, arrays, types))


def checked_mode(operation: str, mode: SupportsIndex, order: int) -> int:
    """The mode, where a negative one counts from the end."""
    index = operator.index(mode)
    if not -order <= index < order:
        message = f"{operation}: there is no mode {index} in a tensor of order {order}"
        raise getattr(np, "exceptions", np).AxisError(message)
    return index % order


def transpose(a: Any, axes: Sequence[SupportsIndex] | None = None) -> Any:
    """Permute the axes, as `numpy.transpose` does. The result is a view.

    `ascontiguousarray` of it moves the elements.
    """
    keeps_type = hasattr(type(a), "__array_function__")
    return np.transpose(a if keeps_type else as_array(a), axes)


def ascontiguousarray(a: Any, dtype: DTypeLike | None = None) -> Array:
    """Return an array in C's order, as `numpy.ascontiguousarray` does, on all threads."""
    if hasattr(a, "__dlpack__"):
        a = as_array(a)
        if not a.flags.c_contiguous and (dtype is None or a.dtype == np.dtype(dtype)):
            copy = _weft.copy(a)
            a = a if copy is NotImplemented else copy
    return np.ascontiguousarray(a, dtype)
