"""Weft, TensorLy and pyttb behind one interface. Only what a contender's run does is timed."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from builds import Weft, library_of
from contenders import integers
from decomposition_cases import Array, Case

Model = tuple[Array, list[Array]]
Run = Callable[[list[Array]], Model]

WEFT_DECOMP_GIVEN = 2


class Options(ctypes.Structure):
    _fields_ = (
        ("start", ctypes.c_int),
        ("seed", ctypes.c_uint64),
        ("sweeps", ctypes.c_int),
        ("tolerance", ctypes.c_double),
        ("progress", ctypes.c_void_p),
        ("user", ctypes.c_void_p),
    )


class WeftDecomp:
    def __init__(self, build: Path, threads: int) -> None:
        self.weft = Weft(library_of(build), threads)
        self.decomp = ctypes.CDLL(str(build / ".libs" / "libweft-decomp.so"))

    def wrap(self, array: Array) -> ctypes.c_void_p:
        memory, tensor = self.weft.iterator(array), ctypes.c_void_p()
        wrap = self.weft.library.weft_tensor_wrap
        self.weft.check(wrap(None, memory, None, None, ctypes.byref(tensor)))
        return tensor

    @contextmanager
    def wrapped(self, *arrays: Any) -> Iterator[list[ctypes.c_void_p]]:
        tensors = [self.wrap(array) for array in arrays]
        try:
            yield tensors
        finally:
            for tensor in tensors:
                self.weft.library.weft_tensor_free(tensor)

    def prepare(self, case: Case) -> Run:
        def run(factors: list[Array]) -> Model:
            middle = np.empty(case.ranks)
            with self.wrapped(case.tensor, middle, *factors) as tensors:
                status = getattr(self.decomp, f"weft_{case.method}")(
                    self.weft.context,
                    tensors[0],
                    ctypes.c_int64(case.ranks[0])
                    if case.method == "cp"
                    else integers(case.ranks),
                    ctypes.byref(Options(start=WEFT_DECOMP_GIVEN, sweeps=case.sweeps)),
                    ctypes.byref(tensors[1]),
                    (ctypes.c_void_p * len(factors))(*tensors[2:]),
                    None,
                )
            self.weft.check(status)
            return middle, factors

        return run


def prepare_tensorly(case: Case) -> Run:
    """TensorLy unfolds by rows, so it gets a row-major tensor. It skips the error of CP sweeps."""
    from tensorly.decomposition import parafac, tucker

    tensor = np.ascontiguousarray(case.tensor)

    def run(factors: list[Array]) -> Model:
        method, rank = (
            (parafac, case.ranks[0]) if case.method == "cp" else (tucker, case.ranks)
        )
        start = (np.ones(case.ranks), factors)
        middle, fitted = method(tensor, rank, n_iter_max=case.sweeps, init=start, tol=0)
        return middle, fitted

    return run


def prepare_pyttb(case: Case) -> Run:
    """pyttb gets the column-major tensor that it wants."""
    import pyttb

    tensor = pyttb.tensor(np.asfortranarray(case.tensor), copy=False)
    settings: dict[str, Any] = {"stoptol": 0, "maxiters": case.sweeps, "printitn": 0}

    def run_cp(factors: list[Array]) -> Model:
        start = pyttb.ktensor(factors)
        model = pyttb.cp_als(tensor, case.ranks[0], init=start, **settings)[0]
        return model.weights, model.factor_matrices

    def run_tucker(factors: Any) -> Model:
        model: Any = pyttb.tucker_als(
            tensor, np.array(case.ranks), init=factors, **settings
        )[0]
        return model.core.data, model.factor_matrices

    return run_cp if case.method == "cp" else run_tucker
