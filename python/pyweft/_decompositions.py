"""The decompositions, with TensorLy's names for functions and arguments."""

import functools
import operator
import os
from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np

from . import _weft
from ._arrays import Array, as_array, checked_mode, usable
from ._errors import under_own_name

Ranks = SupportsIndex | Sequence[SupportsIndex]

_SWEEPS = 500


class Decomposition(tuple[Any, ...]):
    """The parts of a model, as TensorLy's functions take them, and how well it fits.

    `error` is `norm(tensor - model) / norm(tensor)`, over the observed entries.
    A model also has its parts under TensorLy's names, such as `factors`.
    """

    core: Array
    weights: Array
    factors: list[Array]
    error: float
    sweeps: int
    converged: bool


def _model(parts: Sequence[Any], report: Sequence[Any], **named: Any) -> Decomposition:
    model = Decomposition(parts)
    vars(model).update(named)
    model.error, model.sweeps, model.converged = report
    return model


@functools.cache
def _load_lapack() -> None:
    # Only now, since SciPy is slow to import and starts threads.
    import scipy.linalg.cython_lapack as lapack

    _weft.use_lapack(vars(lapack)["__pyx_capi__"], os.fsencode(lapack.__file__))


def _prepare(operation: str, tensor: Any) -> Array:
    """The tensor in a floating type that Weft has."""
    _load_lapack()
    if np.ma.is_masked(tensor):
        raise ValueError(f"{operation}: it cannot leave out a masked array's gaps")
    array = as_array(tensor)
    dtype = np.dtype(float) if array.dtype.kind in "biu" else array.dtype
    if not np.can_cast(dtype, complex):
        raise TypeError(f"{operation}: Weft cannot decompose an array of {dtype}")
    return usable(array, np.promote_types(dtype, "f4"))


def _ranks(operation: str, rank: Any, count: int) -> tuple[int, ...]:
    if np.ndim(rank) == 0:
        return (operator.index(rank),) * count
    if len(rank) != count:
        raise ValueError(f"{operation}: {len(rank)} ranks given, but it takes {count}")
    return tuple(map(operator.index, rank))


def _modes(operation: str, modes: Any, order: int) -> tuple[int, ...]:
    listed = list(modes) if np.iterable(modes) else [modes]
    if any(isinstance(mode, bool | np.bool_) for mode in listed):
        raise TypeError(f"{operation}: modes are given by number, not as {modes!r}")
    return tuple(checked_mode(operation, mode, order) for mode in listed)


def _mask(operation: str, mask: Any) -> Array:
    given = as_array(mask)
    if given.dtype != bool and not np.all((given == 0) | (given == 1)):
        raise ValueError(f"{operation}: the mask has values other than 0 and 1")
    return usable(given, np.dtype(bool))


def _seed(random_state: Any) -> int:
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(8), "little")
    return operator.index(random_state or 0)


def _start(operation: str, init: Any, array: Array) -> tuple[Array | None, ...]:
    if isinstance(init, str):
        if init not in ("svd", "random"):
            raise ValueError(f"{operation}: init is {init!r}, not 'svd' or 'random'")
        return ()
    middle, factors = init
    if len(factors) != array.ndim:
        raise ValueError(
            f"{operation}: init has {len(factors)} factors, not {array.ndim}"
        )
    return tuple(
        None
        if part is None
        else as_array(part).astype(array.dtype, casting="same_kind")
        for part in (middle, *factors)
    )


def _fit(
    operation: str,
    tensor: Any,
    rank: Any,
    n_iter_max: int,
    init: Any,
    tol: float | None,
    random_state: Any,
    mask: Any,
    n_init: int,
    nn_modes: Any = None,
) -> Decomposition:
    if mask is not None:
        mask = _mask(operation, mask)
    if np.ma.is_masked(tensor):
        observed = ~np.ma.getmaskarray(tensor)
        mask = observed if mask is None else observed & mask
        tensor = tensor.data
    array = _prepare(operation, tensor)
    if operator.index(n_iter_max) < 1:
        raise ValueError(
            f"{operation}: n_iter_max is {n_iter_max}, but must be 1 or more"
        )
    if tol is None:
        # The library's own rule, which is finer than one number, needs its own limit.
        tol = 1e-8 if np.finfo(array.dtype).bits == 64 else 1e-6
        if n_iter_max == _SWEEPS:
            n_iter_max, tol = 0, 0
    if isinstance(nn_modes, str) and nn_modes == "all":
        nn_modes = range(array.ndim)
    start = _start(operation, init, array)
    (middle, *factors), *report = _weft.fit(
        operation,
        array,
        _ranks(operation, rank, array.ndim if operation == "tucker" else 1),
        start,
        not start and init == "random",
        _seed(random_state),
        n_iter_max,
        tol,
        mask,
        () if nn_modes is None else _modes(operation, nn_modes, array.ndim),
        n_init,
    )
    named = {"core" if operation == "tucker" else "weights": middle}
    return _model((middle, factors), report, factors=factors, **named)


@under_own_name
def tucker(
    tensor: Any,
    rank: Ranks,
    *,
    n_iter_max: int = _SWEEPS,
    init: Any = "svd",
    tol: float | None = None,
    random_state: Any = None,
    mask: Any = None,
    n_init: int = 1,
) -> Decomposition:
    """Fit a Tucker model by higher-order orthogonal iteration: `(core, factors)`.

    `rank` is the core's shape, or one extent for all its modes. The fit ends after
    `n_iter_max` sweeps, or once a sweep changes the relative error by at most `tol`.
    `init` is "svd", "random" or an earlier model, and `random_state` a seed or generator.
    `mask` is false at the entries that are missing. The best of `n_init` fits is kept.
    """
    return _fit(
        "tucker", tensor, rank, n_iter_max, init, tol, random_state, mask, n_init
    )


@under_own_name
def parafac(
    tensor: Any,
    rank: SupportsIndex,
    *,
    n_iter_max: int = _SWEEPS,
    init: Any = "svd",
    tol: float | None = None,
    random_state: Any = None,
    mask: Any = None,
    n_init: int = 1,
    nn_modes: Any = None,
) -> Decomposition:
    """Fit a CP model to real data by alternating least squares: `(weights, factors)`.

    The factors of `nn_modes`, which may be "all", are not negative. The other arguments
    are those of `tucker`.
    """
    return _fit(
        "cp", tensor, rank, n_iter_max, init, tol, random_state, mask, n_init, nn_modes
    )


@under_own_name
def hosvd(
    tensor: Any,
    rank: Ranks | None = None,
    *,
    max_error: float = 0.0,
    sequential: bool = True,
) -> Decomposition:
    """Compute a Tucker model in one pass, by the higher-order SVD: `(core, factors)`.

    It keeps the relative error within `max_error`, if that is given, and the core
    within `rank`. The `sequential` form shrinks the tensor after each mode.
    """
    method = "st_hosvd" if sequential else "hosvd"
    array = _prepare(method, tensor)
    ranks = _limits(method, rank, max_error, array.ndim)
    (core, *factors), *report = _weft.truncate(method, array, ranks, max_error)
    return _model((core, factors), report, core=core, factors=factors)


@under_own_name
def tensor_train(
    tensor: Any, rank: Ranks | None = None, *, max_error: float = 0.0
) -> Decomposition:
    """Compute the cores of a tensor train, one for each mode.

    `rank` limits the bonds: one number, one for each, or those between two 1s as in
    TensorLy. It keeps the relative error within `max_error`, if that is given.
    """
    array = _prepare("tt", tensor)
    listed: Any = rank
    if np.shape(listed) == (array.ndim + 1,) and listed[0] == listed[-1] == 1:
        listed = listed[1:-1]
    elif np.ndim(listed) == 1 and len(listed) != array.ndim - 1:
        raise ValueError(
            f"tt: {len(listed)} ranks given, but it takes one for each of the "
            f"{array.ndim - 1} bonds, alone or between two 1s"
        )
    ranks = _limits("tt", listed, max_error, array.ndim - 1)
    cores, *report = _weft.truncate("tt", array, ranks, max_error)
    return _model(cores, report, factors=list(cores))


def _limits(operation: str, rank: Any, max_error: float, count: int) -> tuple[int, ...]:
    if rank is None and not max_error:
        raise ValueError(f"{operation}: it takes a rank, a max_error above 0, or both")
    return () if rank is None else _ranks(operation, rank, count)


def _split(
    operation: str, tensor: Any, modes: Any, rank: int | None, max_error: float
) -> Decomposition:
    array = _prepare(operation, tensor)
    if rank is not None and rank < 1:
        raise ValueError(f"{operation}: the rank is {rank}, but must be 1 or more")
    rows = _modes(operation, modes, array.ndim)
    parts, discarded, _, _ = _weft.split(operation, array, rows, rank or 0, max_error)
    return _model(parts, (discarded**0.5, 0, True))


def svd(
    tensor: Any, modes: Any, rank: int | None = None, *, max_error: float = 0.0
) -> Decomposition:
    """Split `modes` from the others by a singular value decomposition: `(u, s, vh)`.

    `u` has those modes and then the bond, and `vh` the bond and then the others. The
    bond is cut to at most `rank`, and as far as the relative `max_error` allows.
    """
    return _split("svd", tensor, modes, rank, max_error)


def qr(
    tensor: Any, modes: Any, rank: int | None = None, *, max_error: float = 0.0
) -> Decomposition:
    """Split as `svd` does, into `(q, r)`, where `q` has orthonormal columns."""
    return _split("qr", tensor, modes, rank, max_error)
