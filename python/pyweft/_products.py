"""The named products of two operands."""

import functools
import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np

from . import _weft
from ._arrays import (
    Array,
    as_array,
    as_output,
    checked_mode,
    has_products,
    overrides_numpy,
    usable,
    usable_factors,
)
from ._einsum import compute, einsum
from ._errors import under_own_name
from ._subscripts import spell

Shape = tuple[int, ...]


def contract(
    subscripts: str,
    a: Any,
    b: Any,
    alpha: complex = 1.0,
    beta: complex = 0.0,
    out: Any = None,
    conja: bool = False,
    conjb: bool = False,
) -> Any:
    """Compute `alpha * einsum(subscripts, a, b) + beta * out`, as pytblis does.

    The result is `out`, or else a new array in C's order, for which `beta` must be 0.
    `conja` and `conjb` conjugate an operand without a copy.
    """
    if not isinstance(subscripts, str):
        raise TypeError(
            f"contract: subscripts is a {type(subscripts).__name__}, not a str"
        )
    alpha, beta = _plain_scalar(alpha), _plain_scalar(beta)
    if out is None and beta != 0:
        raise ValueError(
            f"contract: beta is {beta}, but there is no out for it to scale"
        )
    arrays = as_array(a), as_array(b)
    output = None if out is None else as_output("contract", out)
    dtype = _type_for(arrays, output, (alpha, beta))
    if has_products(dtype):
        conjugated = bool(conja) + 2 * bool(conjb)
        if conjugated or alpha.imag or beta.imag:
            inputs = [usable(array, dtype) for array in arrays]
        else:
            inputs = usable_factors(arrays, dtype)
        result = compute(subscripts, inputs, output, "C", alpha, beta, conjugated)
        return result if out is None else out

    a, b = (x.conj() if conj else x for x, conj in zip(arrays, (conja, conjb)))
    result = np.array(einsum(subscripts, a, b, dtype=dtype), dtype, order="C")
    if alpha != 1:
        result *= alpha
    if output is None:
        return result
    if output.shape != result.shape:
        raise ValueError(f"contract: out has shape {output.shape}, not {result.shape}")
    output[...] = result + beta * output if beta else result
    return out


def _plain_scalar(number: Any) -> complex:
    """The simplest of Python's int, float and complex that holds the number."""
    if hasattr(number, "item"):
        if getattr(number, "size", 1) != 1:
            raise TypeError(
                "contract: alpha and beta, which follow the two operands, must be numbers"
            )
        number = number.item()
    if isinstance(number, int):
        return number
    if isinstance(number, str | bytes):
        raise TypeError(f"{number!r} is not a number")
    value = complex(number)
    if value.imag:
        return value
    is_small_integer = value.real.is_integer() and abs(value.real) < 2**31
    return int(value.real) if is_small_integer else value.real


def _type_for(
    arrays: tuple[Array, Array], out: Array | None, scalars: Iterable[complex]
) -> np.dtype[Any]:
    """Scalars can change the kind of the type, but not its precision."""
    dtype = np.promote_types(arrays[0].dtype, arrays[1].dtype)
    for scalar in scalars:
        if isinstance(scalar, complex):
            dtype = np.promote_types(dtype, "c8" if dtype.kind in "fc" else "c16")
        elif isinstance(scalar, float) and dtype.kind in "biu":
            dtype = np.dtype(float)
    if out is None:
        return dtype
    if not np.can_cast(dtype, out.dtype):
        raise TypeError(f"contract: the result is {dtype}, but out is {out.dtype}")
    return out.dtype.newbyteorder("=")


def _check_pairs(
    operation: str, shape_a: Shape, shape_b: Shape, pairs: Iterable[tuple[int, int]]
) -> None:
    """Unlike einsum, the named products broadcast nothing."""
    for mode_a, mode_b in pairs:
        if shape_a[mode_a] != shape_b[mode_b]:
            raise ValueError(
                f"{operation}: mode {mode_a} of A has extent {shape_a[mode_a]}, "
                f"but mode {mode_b} of B has extent {shape_b[mode_b]}"
            )


@functools.lru_cache(maxsize=4096)
def _tensordot_subscripts(
    shape_a: Shape, shape_b: Shape, axes_a: Shape, axes_b: Shape
) -> str:
    modes_a = [checked_mode("tensordot", axis, len(shape_a)) for axis in axes_a]
    modes_b = [checked_mode("tensordot", axis, len(shape_b)) for axis in axes_b]
    if not len(modes_a) == len(modes_b) == len(set(modes_a)) == len(set(modes_b)):
        raise ValueError(f"tensordot: the axes {axes_a} and {axes_b} do not pair up")
    _check_pairs("tensordot", shape_a, shape_b, zip(modes_a, modes_b))
    partners = dict(zip(modes_b, modes_a))
    term_a = list(range(len(shape_a)))
    term_b = [partners.get(mode, len(shape_a) + mode) for mode in range(len(shape_b))]
    free = [label for label in term_a + term_b if label not in modes_a]
    return spell([term_a, term_b, free])


def _as_axes(axes: Any) -> Shape:
    try:
        return tuple(map(operator.index, axes))
    except TypeError:
        return (operator.index(axes),)


def tensordot_subscripts(shape_a: Shape, shape_b: Shape, axes: Any) -> str:
    try:
        axes_a, axes_b = axes
    except TypeError:
        axes_a, axes_b = range(-axes, 0), range(axes)
    return _tensordot_subscripts(shape_a, shape_b, _as_axes(axes_a), _as_axes(axes_b))


def tensordot(a: Any, b: Any, axes: Any = 2) -> Any:
    """Sum over pairs of axes, with the arguments and results of `numpy.tensordot`."""
    if type(a) is not np.ndarray or type(b) is not np.ndarray:
        if overrides_numpy((a, b)):
            return np.tensordot(a, b, axes)
        a, b = as_array(a), as_array(b)
    subscripts = tensordot_subscripts(a.shape, b.shape, axes)
    result = _weft.contract(subscripts, (a, b), None, "C", 1, 0, 0)
    if result is not NotImplemented:
        return result
    dtype = np.promote_types(a.dtype, b.dtype)
    if not has_products(dtype):
        return np.tensordot(a, b, axes)
    return compute(subscripts, usable_factors((a, b), dtype), None, "C")


def _times(
    operation: str, a: Any, b: Any, order_b: int, mode: SupportsIndex, out: Any
) -> Any:
    a, b = as_array(a), as_array(b)
    summed = checked_mode(operation, mode, a.ndim)
    if b.ndim != order_b:
        raise ValueError(f"{operation}: B has order {b.ndim}, but must have {order_b}")
    _check_pairs(operation, a.shape, b.shape, [(summed, order_b - 1)])
    term_a, new = list(range(a.ndim)), [a.ndim] * (order_b - 1)
    output = term_a[:summed] + new + term_a[summed + 1 :]
    order = "F" if a.flags.fnc else "C"
    return einsum(spell([term_a, [*new, summed], output]), a, b, out=out, order=order)


@under_own_name
def ttv(tensor: Any, vector: Any, mode: SupportsIndex, out: Any = None) -> Any:
    """Tensor times vector: sum `mode` against the vector. The result lacks that mode."""
    return _times("ttv", tensor, vector, 1, mode, out)


@under_own_name
def ttm(tensor: Any, matrix: Any, mode: SupportsIndex, out: Any = None) -> Any:
    """Tensor times matrix: sum `mode` against the matrix's columns.

    For a matrix of shape `(k, tensor.shape[mode])`, that mode gets extent `k`.
    """
    return _times("ttm", tensor, matrix, 2, mode, out)
