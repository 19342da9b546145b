"""The C++ peers, which are compiled for each type and, for Eigen, each set of orders."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

from cases import Case
from compiler import include_root, native_flags
from contenders import Contender, Method, address, from_python, integers
from operands import Operands

SCALARS = {
    "float32": "float",
    "float64": "double",
    "complex64": "std::complex<float>",
    "complex128": "std::complex<double>",
}


class Native(Contender):
    version_header = ""
    version_pattern = ""

    def __init__(self, folder: Path, isa: str) -> None:
        self.folder = folder
        self.flags = native_flags(isa)
        self.root = include_root(folder, self.version_header)

    def describe(self) -> str:
        if not self.root:
            return "not installed"
        numbers = re.findall(
            self.version_pattern, (self.root / self.version_header).read_text()
        )
        return f"{'.'.join(numbers)}, built with -O3 {' '.join(self.flags)}"

    def definitions(self, case: Case) -> dict[str, object]:
        return {"SCALAR": SCALARS[case.dtype.name]}

    def supports(self, case: Case) -> bool:
        """Two aligned first-order inputs, and no batch modes."""
        plain = len(case.inputs) == 2 and case.aligned and not case.last_order
        return (
            bool(self.root) and plain and not case.modes(case.output, True, True, True)
        )

    def load(self, case: Case) -> ctypes.CDLL:
        source = Path(__file__).with_name(f"{self.name.lower()}.cpp")
        flags = self.flags + [
            f"-D{key}={value}" for key, value in self.definitions(case).items()
        ]
        library = self.folder / (
            re.sub(r"\W+", "_", source.stem + "".join(flags)) + ".so"
        )
        if not library.exists() or library.stat().st_mtime < source.stat().st_mtime:
            print(f"Compiling {library.name}", flush=True)
            command = [
                os.environ.get("CXX", "c++"),
                "-std=c++17",
                "-O3",
                "-DNDEBUG",
                "-w",
            ]
            command += [
                "-shared",
                "-fPIC",
                "-pthread",
                f"-I{self.root}",
                f"-I{self.root}/eigen3",
            ]
            subprocess.run(
                [*command, *flags, str(source), "-o", str(library)], check=True
            )
        return ctypes.CDLL(str(library))

    def prepare(self, cases: list[Case]) -> None:
        for case in cases:
            self.load(case)


class Eigen(Native):
    name = "Eigen"
    version_header = "eigen3/Eigen/src/Core/util/Macros.h"
    version_pattern = r"#define EIGEN_(?:WORLD|MAJOR|MINOR)_VERSION (\d+)"

    def __init__(self, folder: Path, isa: str, threads: int) -> None:
        super().__init__(folder, isa)
        self.threads = threads

    @staticmethod
    def left_and_right(case: Case) -> tuple[int, int]:
        """Eigen's result has the left operand's modes first, so that one gets C's fastest."""
        return (0, 1) if case.terms[2][:1] in case.terms[0] else (1, 0)

    def definitions(self, case: Case) -> dict[str, object]:
        left, right = (len(case.terms[i]) for i in self.left_and_right(case))
        pairs = len(case.modes(case.terms[0], True, True, False))
        return {
            **super().definitions(case),
            "LEFT": left,
            "RIGHT": right,
            "PAIRS": pairs,
        }

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        first, second = self.left_and_right(case)
        left, right = case.terms[first], case.terms[second]
        pairs = [term.index(x) for x in left if x in right for term in (left, right)]
        product = [x for x in left + right if x in case.terms[2]]
        arguments = (
            *(address(operands.arrays[first]), integers(case.shape(left))),
            *(address(operands.arrays[second]), integers(case.shape(right))),
            *(integers(pairs), integers([product.index(x) for x in case.terms[2]])),
            *(address(operands.scratch[2]), address(operands.arrays[2]), self.threads),
        )
        contract = self.load(case).contract
        contract.restype = None
        return [from_python("contract", lambda: contract(*arguments))]


class Ublas(Native):
    """It has one thread. It stops itself at the limit."""

    name = "uBLAS"
    version_header = "boost/version.hpp"
    version_pattern = r'#define BOOST_LIB_VERSION "(\w+)"'

    def __init__(self, folder: Path, isa: str, limit: float) -> None:
        super().__init__(folder, isa)
        self.limit = limit

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        # The last mode of C is the outermost loop, and the summed modes come last in both inputs.
        first = 0 if case.terms[2][-1] in case.terms[0] else 1
        summed = case.modes(case.terms[first], True, True, False)[::-1]
        free = [
            [x for x in case.terms[2][::-1] if x in case.terms[i]]
            for i in (first, 1 - first)
        ]
        orders = [[*free[0], *summed], [*free[1], *summed], free[0] + free[1]]
        arguments: list[object] = []
        for i, order in zip((first, 1 - first, 2), orders, strict=True):
            array = operands.arrays[i].transpose(
                [case.terms[i].index(x) for x in order]
            )
            strides = [stride // array.itemsize for stride in array.strides]
            arguments += [
                address(array),
                array.ndim,
                integers(array.shape),
                integers(strides),
            ]
        contract = self.load(case).contract
        contract.restype = ctypes.c_bool

        def run() -> object:
            operands.arrays[2].fill(0)
            return contract(*arguments, len(summed), ctypes.c_double(self.limit))

        return [from_python("ttt", run)]
