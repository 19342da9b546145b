"""The drop-in for numpy.einsum."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _weft
from ._arrays import (
    Array,
    as_array,
    as_output,
    has_products,
    overrides_numpy,
    usable,
    usable_factors,
)
from ._subscripts import Term, spell, split_arguments

_OWN_ORDER = (False, True, None, "greedy", "optimal")


def einsum(
    *operands: Any,
    out: Any = None,
    dtype: DTypeLike | None = None,
    order: Any = "K",
    casting: Any = "safe",
    optimize: Any = False,
) -> Any:
    """Evaluate an Einstein summation, with the arguments and results of `numpy.einsum`.

    Labels may also be any characters from U+00A1 on. Three or more operands are
    always multiplied in pairs, in an order that Weft chooses unless `optimize` is a
    path such as `["einsum_path", (1, 2), (0, 1)]`. NumPy computes in the types that
    Weft lacks.
    """
    if operands and dtype is None and casting == "safe" and optimize in _OWN_ORDER:
        result = _weft.einsum(operands[0], operands[1:], out, order)
        if result is not NotImplemented:
            return result

    subscripts, given = split_arguments(operands)
    keywords = {"order": order, "casting": casting, "optimize": optimize}
    if dtype is not None:
        keywords["dtype"] = dtype
    if out is not None:
        keywords["out"] = out
    if overrides_numpy((*given, out)):
        return np.einsum(*operands, **keywords)

    arrays = tuple(map(as_array, given))
    terms = _weft.terms(subscripts, arrays)
    output = None if out is None else as_output("einsum", out)
    layout = checked_order(order, arrays)
    common = _common_type(arrays, output, dtype, casting)
    is_view = out is None and len(arrays) == 1 and set(terms[0]) == set(terms[1])
    if is_view:
        keywords["optimize"] = False
    if is_view or common is None:
        return np.einsum(spell(terms), *arrays, **keywords)

    if optimize in _OWN_ORDER:
        inputs = usable_factors(arrays, common)
    else:
        inputs = [usable(array, common) for array in arrays]
        path = _path(terms, arrays, optimize)
        subscripts = _follow_all_but_last(path, terms, inputs)
    result = compute(subscripts, inputs, output, layout)
    if out is not None:
        return out
    return result if result.ndim else result[()]


def checked_order(order: object, arrays: Sequence[Array]) -> str:
    """C, F or K."""
    letter = "K" if order is None else order
    if not isinstance(letter, str):
        raise TypeError(f"einsum: order is a {type(order).__name__}, not a str")
    letter = letter.upper()
    if letter == "A":
        return "F" if all(array.flags.f_contiguous for array in arrays) else "C"
    if letter not in ("C", "F", "K"):
        raise ValueError(f"einsum: order is {order!r}, but must be C, F, A or K")
    return letter


def _common_type(
    arrays: tuple[Array, ...], out: Array | None, dtype: DTypeLike | None, casting: Any
) -> np.dtype[Any] | None:
    """The type to compute in, or None if NumPy has to compute or to refuse a cast."""
    every = arrays if out is None else (*arrays, out)
    # NumPy 1 looks at the value of an operand that has no axes.
    types = (array.dtype if array.ndim else array for array in every)
    common = np.result_type(*types) if dtype is None else np.dtype(dtype)
    if (
        has_products(common)
        and all(np.can_cast(array, common, casting) for array in every)
        and (out is None or np.can_cast(common, out.dtype, casting))
    ):
        return common
    return None


def compute(
    subscripts: str,
    inputs: Sequence[Array],
    out: Array | None,
    order: str,
    alpha: complex = 1,
    beta: complex = 0,
    conjugated: int = 0,
) -> Array:
    """Contracts usable factors, through a copy of `out` if that is not usable."""
    dtype = np.promote_types(inputs[0].dtype, inputs[-1].dtype)
    target = out
    if out is not None and not (out.dtype == dtype and _weft.is_usable(out)):
        target = out.astype(dtype) if beta else np.empty_like(out, dtype)
    result: Array = _weft.contract(
        subscripts, tuple(inputs), target, order, alpha, beta, conjugated
    )
    if out is not None and target is not out:
        np.copyto(out, result, casting="unsafe")
    return result


def _path(terms: list[Term], arrays: tuple[Array, ...], optimize: Any) -> list[Any]:
    """The steps that `optimize` lists, or else NumPy's, as for a limit on memory."""
    if isinstance(optimize, list | tuple) and "einsum_path" in optimize[:1]:
        return list(optimize[1:])
    return np.einsum_path(spell(terms), *arrays, optimize=optimize)[0][1:]


def _follow_all_but_last(
    path: list[Any], terms: list[Term], inputs: list[Array]
) -> str:
    """Replaces `inputs` by those of the path's last step, and returns its expression."""
    *steps, (last_places, last) = steps_of_path(path, terms)
    for places, step in steps:
        factors = [inputs.pop(place) for place in places]
        inputs.append(compute(spell(step), factors, None, "K"))
    inputs[:] = [inputs[place] for place in last_places]
    return spell(last)


def steps_of_path(
    path: list[Any], terms: list[Term]
) -> Iterator[tuple[list[int], list[Term]]]:
    """The places that each step takes, descending, and their terms with that of its result."""
    *waiting, output = terms
    path = path or [(0,)]
    _check_path(path, len(waiting))
    for number, step in enumerate(path, start=1):
        places = sorted(step, reverse=True)
        taken = [waiting.pop(place) for place in places]
        needed = set(output).union(*waiting)
        labels = (label for term in taken for label in term if label in needed)
        waiting.append(output if number == len(path) else tuple(dict.fromkeys(labels)))
        yield places, [*taken, waiting[-1]]


def _check_path(path: list[Any], count: int) -> None:
    for step in path:
        places = set(step)
        if not places or len(places) < len(step) or not places <= set(range(count)):
            raise ValueError(
                f"einsum: the path's step {step} does not choose among {count} operands"
            )
        count -= len(places) - 1
    if count != 1:
        raise RuntimeError(f"einsum: the path leaves {count} operands, not one")
