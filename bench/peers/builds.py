"""Builds of Weft: loading them apart from each other, and racing their calls."""

import ctypes
import shutil
import tempfile
import weakref
from pathlib import Path

from cases import Array, Case
from compiler import Compiler
from contenders import Contender, Method, integers
from operands import Operands


class Iterator(ctypes.Structure):
    _fields_ = (
        ("data", ctypes.c_void_p),
        ("dtype", ctypes.c_int),
        ("order", ctypes.c_int),
        ("extents", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.POINTER(ctypes.c_int64)),
        ("element_size", ctypes.c_size_t),
    )


class Job(ctypes.Structure):
    """As in calls.c."""

    _fields_ = (
        ("functions", ctypes.c_void_p * 4),
        ("context", ctypes.c_void_p),
        ("spec", ctypes.c_char_p),
        ("count", ctypes.c_int),
        ("operands", ctypes.POINTER(Iterator)),
        ("data", ctypes.POINTER(ctypes.c_void_p)),
        ("made", ctypes.c_void_p),
    )


JOB_FUNCTIONS = ["iter_einsum", "einsum_plan", "plan_execute", "plan_free"]


def library_of(build: Path) -> Path:
    path = build / ".libs" / "libweft.so"
    if not path.exists():
        raise ValueError(
            f"{path} is missing: run `make libweft.la` in that build folder"
        )
    return path


class Weft:
    """A loaded library, and a context of its own."""

    def __init__(self, path: Path, threads: int) -> None:
        self.library = ctypes.CDLL(str(path))
        for name in ("dtype_name", "isa_name", "last_error", "version"):
            getattr(self.library, f"weft_{name}").restype = ctypes.c_char_p
        self.context = ctypes.c_void_p()
        self.check(self.library.weft_context_create(ctypes.byref(self.context)))
        self.set_threads(threads)

    def check(self, status: int) -> None:
        if status != 0:
            raise ValueError(self.library.weft_last_error().decode())

    def set_threads(self, threads: int) -> None:
        self.check(self.library.weft_context_set_threads(self.context, threads))

    def describe(self) -> str:
        isa = self.library.weft_isa_name(self.library.weft_context_isa(self.context))
        return f"{self.library.weft_version().decode()}, {isa.decode()} kernels"

    def iterator(self, array: Array) -> Iterator:
        names = [self.library.weft_dtype_name(code).decode() for code in range(32)]
        strides = integers([stride // array.itemsize for stride in array.strides])
        dtype = names.index(array.dtype.name)
        return Iterator(
            array.ctypes.data, dtype, array.ndim, integers(array.shape), strides, 0
        )

    def load_beside(self, path: Path, folder: Path) -> "Weft":
        """Loads another build. The loader shares a file that it has seen, so this takes a copy,
        and a build can be raced against itself to show the noise."""
        if hasattr(ctypes.CDLL(None), "weft_version"):
            raise ValueError("a preloaded libweft would take the calls of both builds")
        with tempfile.TemporaryDirectory(dir=folder) as temporary:
            other = Weft(Path(shutil.copy(path, temporary)), 1)
        # Each build must keep the message of its own failure.
        for weft, threads in ((self, -1), (other, -2)):
            weft.library.weft_context_set_threads(weft.context, threads)
        if self.library.weft_last_error() == other.library.weft_last_error():
            raise ValueError(f"{path} shares its state with this build")
        return other


class Calls(Contender):
    """One build's calls of one kind: "unplanned", "planned" or "planning"."""

    def __init__(self, name: str, weft: Weft, kind: str, compiler: Compiler) -> None:
        self.name, self.weft, self.kind = name, weft, kind
        self.repeat = compiler.load_calls()[f"repeat_{kind}"]

    def describe(self) -> str:
        return self.weft.describe()

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        library, count = self.weft.library, len(case.inputs)
        functions = [
            ctypes.cast(library[f"weft_{name}"], ctypes.c_void_p)
            for name in JOB_FUNCTIONS
        ]
        job = Job(
            (ctypes.c_void_p * 4)(*functions),
            self.weft.context,
            case.spec.encode(),
            count,
            (Iterator * (count + 1))(*map(self.weft.iterator, operands.arrays)),
            (ctypes.c_void_p * count)(*(x.ctypes.data for x in operands.arrays[:-1])),
        )
        pointer = ctypes.byref(job)

        def run(calls: int) -> None:
            self.weft.check(self.repeat(pointer, calls))

        run(0)
        weakref.finalize(run, library.weft_plan_free, ctypes.c_void_p(job.made))
        return [Method(self.kind, run, writes_output=self.kind != "planning")]
