"""The extension. A function gives NotImplemented if it cannot use its arrays in place."""

from typing import Any, TypeAlias

from ._arrays import Array

version: str

def set_num_threads(threads: int, /) -> int:
    """For the process. It returns the number set before, where 0 is the default."""

def set_local_threads(threads: int, /) -> int:
    """The same for the calling thread alone, where 0 leaves it to the process."""

def get_num_threads() -> int: ...
def is_usable(array: Array, /) -> bool: ...
def copy(array: Array, /) -> Any:
    """A copy in C's order."""

def terms(subscripts: str, arrays: tuple[Array, ...], /) -> list[tuple[int, ...]]:
    """The label of every mode of each input, and last of the output."""

def einsum(subscripts: object, arrays: object, out: object, order: object, /) -> Any:
    """Also NotImplemented where NumPy's result is a view."""

def contract(
    subscripts: object,
    arrays: object,
    out: object,
    order: str,
    alpha: complex,
    beta: complex,
    conjugated: int,
    /,
) -> Any:
    """Bits 0 and 1 of `conjugated` stand for the first two inputs.

    A real input times a complex one takes no conjugate, and only real scalars.
    """

def plan(
    subscripts: str, arrays: object, out: object, order: str, seconds: float, /
) -> Any: ...
def execute(
    subscripts: str,
    arrays: object,
    out: object,
    order: str,
    alpha: complex,
    beta: complex,
    plan: object,
    /,
) -> Any:
    """Also NotImplemented unless the layouts and the threads are those of the plan."""

def describe(plan: object, /) -> str:
    """The text of a plan, or for None that of the context."""

def use_lapack(capsules: dict[str, object], file: bytes, /) -> None:
    """Must come before the three functions below."""

# The arrays, the error, the sweeps, and whether it converged.
_Outcome: TypeAlias = tuple[list[Array], float, int, bool]

def fit(
    method: str,
    tensor: Array,
    ranks: tuple[int, ...],
    start: tuple[Array | None, ...],
    is_random: bool,
    seed: int,
    sweeps: int,
    tolerance: float,
    mask: Array | None,
    nonnegative: tuple[int, ...],
    starts: int,
    /,
) -> _Outcome: ...
def truncate(
    method: str, tensor: Array, ranks: tuple[int, ...], max_error: float, /
) -> _Outcome: ...
def split(
    method: str,
    tensor: Array,
    modes: tuple[int, ...],
    max_rank: int,
    max_error: float,
    /,
) -> _Outcome: ...
