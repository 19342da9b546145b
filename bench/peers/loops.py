"""The compiled loop as a peer."""

import ctypes
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor

from cases import Case
from compiler import Compiler
from contenders import Contender, Method
from nests import Nest, Writer
from operands import Operands

FLAGS = ["-ffast-math", "-fopenmp", "-fno-semantic-interposition"]


class Loop(Contender):
    name = "Loop"
    too_slow = "skipped"

    def __init__(self, compiler: Compiler, threads: int) -> None:
        self.compiler, self.threads = compiler, threads

    def describe(self) -> str:
        flags = " ".join(self.compiler.flags + FLAGS)
        return f"{self.compiler.version}, {flags}; sources in {self.compiler.folder}"

    def load(self, case: Case) -> tuple[ctypes.CDLL, list[Nest]]:
        writer = Writer(case, self.threads)
        nests = writer.nests()
        name = f"{case.number}-" + re.sub(r"\W+", "-", case.spec)
        library = self.compiler.load(name, writer.source(nests), FLAGS, ["-fopenmp"])
        return library, nests

    def prepare(self, cases: list[Case]) -> None:
        print("Compiling the loops that are not in the build folder yet", flush=True)
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            list(pool.map(self.load, cases))

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        library, nests = self.load(case)
        arrays = [*operands.arrays[:-1], *operands.intermediates, operands.arrays[-1]]
        data = (ctypes.c_void_p * len(arrays))(*(x.ctypes.data for x in arrays))

        def method(index: int, nest: Nest) -> Method:
            function = library[f"run{index}"]

            def forecast() -> float:
                start = time.perf_counter()
                function(data, 1, True)
                return (time.perf_counter() - start) / nest.pilot_share

            return Method(
                nest.name,
                lambda calls: function(data, calls, False),
                forecast if nest.pilot_share < 1 else None,
            )

        return [method(index, nest) for index, nest in enumerate(nests)]
