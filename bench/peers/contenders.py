"""What a race asks of everything that takes part in it."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass

from cases import Array, Case
from operands import Operands


@dataclass
class Method:
    """One way to compute a case."""

    name: str
    # Makes this many calls. It returns False if it gave up.
    run: Callable[[int], object]
    # Estimates the seconds of one call, in far less time than a long call takes.
    forecast: Callable[[], float] | None = None
    writes_output: bool = True


class Contender:
    name = ""
    # What the table says where it was too slow to be timed.
    too_slow = "stopped"

    def describe(self) -> str:
        """Its version and kernel."""
        raise NotImplementedError

    def supports(self, case: Case) -> bool:
        return True

    def prepare(self, cases: list[Case]) -> None:
        """Does what takes long and is not to be timed."""

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        """Its ways of writing the output; the fastest counts."""
        raise NotImplementedError


def from_python(name: str, call: Callable[[], object]) -> Method:
    def run(calls: int) -> bool:
        for _ in range(calls):
            if call() is False:
                return False
        return True

    return Method(name, run)


def integers(values: list[int] | tuple[int, ...]) -> ctypes.Array[ctypes.c_int64]:
    return (ctypes.c_int64 * len(values))(*values)


def address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)
