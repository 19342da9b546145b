"""Weft, and the peers that are called from Python."""

import ctypes
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytblis
from cases import Array, Case
from threadpoolctl import threadpool_info

# One way to compute a case. It returns False if it gave up.
Method = Callable[[], object]


class Contender:
    name = ""

    def describe(self) -> str:
        """Its version and kernel."""
        raise NotImplementedError

    def prepare(self, case: Case) -> None:
        """Does what takes long and is not to be timed."""

    def methods(
        self, case: Case, operands: list[Array], scratch: list[Array]
    ) -> list[Method]:
        """Its ways of writing C; the fastest counts. `scratch` is touched room for each operand."""
        raise NotImplementedError


class Iterator(ctypes.Structure):
    _fields_ = (
        ("data", ctypes.c_void_p),
        ("dtype", ctypes.c_int),
        ("order", ctypes.c_int),
        ("extents", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.POINTER(ctypes.c_int64)),
        ("element_size", ctypes.c_size_t),
    )


def integers(values: list[int] | tuple[int, ...]) -> ctypes.Array[ctypes.c_int64]:
    return (ctypes.c_int64 * len(values))(*values)


class Weft(Contender):
    """Through weft_iter_einsum, so that planning is timed as it is for the peers."""

    name = "Weft"

    def __init__(self, build: Path, threads: int, isa: str) -> None:
        self.isa = isa
        self.library = ctypes.CDLL(str(build / ".libs" / "libweft.so"))
        self.library.weft_dtype_name.restype = ctypes.c_char_p
        self.library.weft_last_error.restype = ctypes.c_char_p
        self.context = ctypes.c_void_p()
        self.check(self.library.weft_context_create(ctypes.byref(self.context)))
        self.check(self.library.weft_context_set_threads(self.context, threads))

    def check(self, status: int) -> None:
        if status != 0:
            raise ValueError(self.library.weft_last_error().decode())

    def describe(self) -> str:
        return f"{self.isa} kernels"

    def iterator(self, array: Array) -> Iterator:
        names = [self.library.weft_dtype_name(code).decode() for code in range(32)]
        strides = integers([stride // array.itemsize for stride in array.strides])
        dtype = names.index(array.dtype.name)
        return Iterator(
            array.ctypes.data, dtype, array.ndim, integers(array.shape), strides, 0
        )

    def methods(
        self, case: Case, operands: list[Array], scratch: list[Array]
    ) -> list[Method]:
        a, b, c = map(self.iterator, operands)
        arguments = (self.context, case.spec.encode(), 2, (Iterator * 2)(a, b), c)
        return [lambda: self.check(self.library.weft_iter_einsum(*arguments))]


class Tblis(Contender):
    name = "TBLIS"

    def __init__(self, threads: int, kernel: str) -> None:
        self.kernel = kernel
        pytblis.set_num_threads(threads)

    def describe(self) -> str:
        return f"pytblis {version('pytblis')}, {self.kernel} kernels"

    def methods(
        self, case: Case, operands: list[Array], scratch: list[Array]
    ) -> list[Method]:
        a, b, c = operands
        return [lambda: pytblis.contract(case.spec, a, b, out=c)]


class NumPy(Contender):
    """The better of einsum and of matmul between transpositions into ready buffers."""

    name = "NumPy"

    def describe(self) -> str:
        kernels = [
            f"OpenBLAS {pool['version']}, {pool['architecture']} kernels"
            for pool in threadpool_info()
            if pool["internal_api"] == "openblas"
        ]
        return ", ".join([np.__version__, *kernels])

    def methods(
        self, case: Case, operands: list[Array], scratch: list[Array]
    ) -> list[Method]:
        a, b, c = operands
        orders = [
            (m, n, k)
            for m in (case.terms[0], case.terms[2])
            for n in (case.terms[1], case.terms[2])
            for k in (case.terms[0], case.terms[1])
        ]
        plans = [self.around_matmul(case, operands, scratch, order) for order in orders]
        return [
            lambda: np.einsum(case.spec, a, b, out=c, optimize=True),
            min(plans, key=lambda plan: plan[0])[1],
        ]

    @staticmethod
    def around_matmul(
        case: Case,
        operands: list[Array],
        scratch: list[Array],
        order: tuple[str, str, str],
    ) -> tuple[int, Method]:
        """The bytes that are transposed with the modes in this order, and the method."""
        m, n = (
            case.modes(order[0], True, False, True),
            case.modes(order[1], False, True, True),
        )
        k, z = (
            case.modes(order[2], True, True, False),
            case.modes(case.terms[2], True, True, True),
        )
        matrices: list[Array] = []
        copies: dict[int, tuple[Array, Array]] = {}
        for i, groups in enumerate([(m, k, z), (k, n, z), (m, n, z)]):
            permuted = operands[i].transpose(
                [case.terms[i].index(x) for x in "".join(groups)]
            )
            shape = [case.size(group) for group in groups]
            try:
                matrix = np.reshape(permuted, shape, order="F", copy=False)
                if matrix.itemsize not in matrix.strides[:2]:
                    raise ValueError("BLAS needs a unit stride")
            except ValueError:
                matrix = scratch[i].reshape(shape, order="F")
                copies[i] = (scratch[i].reshape(permuted.shape, order="F"), permuted)
            matrices.append(matrix.T)

        def run() -> None:
            for i in copies.keys() - {2}:
                np.copyto(*copies[i])
            np.matmul(matrices[1], matrices[0], out=matrices[2])
            if 2 in copies:
                product, result = copies[2]
                np.copyto(result, product)

        return sum(operands[i].nbytes for i in copies), run
