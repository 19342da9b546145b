"""Contractions that are planned once and run many times."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from . import _weft
from ._arrays import Array, as_array, as_output, has_products, usable
from ._einsum import checked_order, compute


def _stand_in(array: Array) -> Array:
    """An array of the same type and layout that has no elements behind it to read."""
    return as_strided(np.empty(1, array.dtype), array.shape, array.strides)


class Plan:
    """An einsum for operands of fixed shapes, to call any number of times.

    The operands and `out` are examples, which are neither read nor kept. A call with
    other strides gives the right result too, but plans for itself. `order` is that of
    a new result, as in `einsum`. Several threads may use one plan at once.
    """

    def __init__(
        self, subscripts: str, *operands: Any, out: Any = None, order: str = "K"
    ) -> None:
        if not isinstance(subscripts, str):
            raise TypeError(f"Plan: {subscripts!r} is not a string of subscripts")
        arrays = tuple(map(as_array, operands))
        _weft.terms(subscripts, arrays)
        outputs = () if out is None else (as_output("Plan", out),)
        dtype = np.result_type(*(array.dtype for array in arrays + outputs))
        if not has_products(dtype):
            raise TypeError(f"Plan: Weft has no products of {dtype}")
        self._subscripts, self._dtype = subscripts, dtype
        self._order = checked_order(order, arrays)
        self._inputs = tuple(_stand_in(usable(array, dtype)) for array in arrays)
        self._out = _stand_in(usable(outputs[0], dtype)) if outputs else None
        self.measure(0)

    def measure(self, seconds: float) -> None:
        """Time other ways to compute it for about so long, and keep the fastest.

        Results keep their bits. The trials need as much memory as the operands.
        """
        self._threads = _weft.get_num_threads()
        self._plan = _weft.plan(
            self._subscripts, self._inputs, self._out, self._order, seconds
        )

    def __call__(
        self, *operands: Any, out: Any = None, alpha: complex = 1, beta: complex = 0
    ) -> Any:
        """Compute `alpha * einsum(subscripts, *operands) + beta * out`."""
        if out is None and beta != 0:
            raise ValueError(f"Plan: beta is {beta}, but there is no out to scale")
        result = _weft.execute(
            self._subscripts, operands, out, self._order, alpha, beta, self._plan
        )
        if result is NotImplemented:
            result = self._convert_and_call(operands, out, alpha, beta)
        if out is not None:
            return out
        return result if result.ndim else result[()]

    def _convert_and_call(
        self, operands: tuple[Any, ...], out: Any, alpha: complex, beta: complex
    ) -> Array:
        inputs = self._checked_inputs(operands)
        output = None if out is None else as_output("Plan", out)
        if output is not None and not np.can_cast(self._dtype, output.dtype, "equiv"):
            raise TypeError(f"Plan: it gives {self._dtype}, but out is {output.dtype}")
        if self._threads != _weft.get_num_threads():
            self.measure(0)
        arguments = self._subscripts, inputs, output, self._order, alpha, beta
        result: Array = _weft.execute(*arguments, self._plan)
        return compute(*arguments) if result is NotImplemented else result

    def _checked_inputs(self, operands: tuple[Any, ...]) -> tuple[Array, ...]:
        arrays = [as_array(operand) for operand in operands]
        shapes = [array.shape for array in arrays]
        planned = [array.shape for array in self._inputs]
        if shapes != planned:
            raise ValueError(f"Plan: it is for the shapes {planned}, not {shapes}")
        for array in arrays:
            if not np.can_cast(array.dtype, self._dtype):
                raise TypeError(f"Plan: it is for {self._dtype}, not {array.dtype}")
        return tuple(usable(array, self._dtype) for array in arrays)

    def __str__(self) -> str:
        """The steps, solvers, blocks and kernels, in words that may change."""
        return _weft.describe(self._plan).rstrip()

    def __repr__(self) -> str:
        shapes = ", ".join(str(array.shape) for array in self._inputs)
        return f"<pyweft.Plan {self._subscripts!r} for {self._dtype} of {shapes}>"

    def __reduce__(self) -> Any:
        # Copying the stand-ins would read them.
        raise TypeError("a Plan cannot be pickled or copied: make another")
