"""LIBXSMM as a peer on small matrices: a kernel that it has generated, called in a native loop."""

import ctypes
import re
from pathlib import Path

from cases import Case
from compiler import Compiler, include_root
from contenders import Contender, Method, address
from operands import Operands

DISPATCHERS = {"float32": "libxsmm_smmdispatch", "float64": "libxsmm_dmmdispatch"}


class Xsmm(Contender):
    name = "LIBXSMM"

    def __init__(self, folder: Path, compiler: Compiler) -> None:
        self.root = include_root(folder, "libxsmm.h")
        if not self.root:
            return
        header = (self.root / "libxsmm_version.h").read_text()
        self.version = "".join(re.findall(r'CONFIG_VERSION "(.*)"', header))
        # Debian has it as a static library only.
        wanted = [*DISPATCHERS.values(), "libxsmm_get_target_arch"]
        link = [*(f"-Wl,-u,{name}" for name in wanted), f"-L{self.root.parent / 'lib'}"]
        link += ["-lxsmm", "-lxsmmnoblas", "-lpthread", "-lrt", "-ldl", "-lm"]
        self.library = compiler.load("xsmm", f"/* {self.version} */\n", link=link)
        self.library.libxsmm_init()
        self.repeat = compiler.load_calls().repeat_kernel

    def describe(self) -> str:
        if not self.root:
            return "not installed; its package is libxsmm-dev"
        self.library.libxsmm_get_target_arch.restype = ctypes.c_char_p
        kernel = self.library.libxsmm_get_target_arch().decode()
        return f"{self.version}, {kernel} kernels, one thread"

    def supports(self, case: Case) -> bool:
        """Real matrices, none of them transposed."""
        terms = case.in_order(last=False).terms
        if not self.root or list(map(len, terms)) != [2, 2, 2]:
            return False
        a, b, c = terms
        plain = a[1] == b[0] and c == a[0] + b[1] and len(case.extents) == 3
        return plain and case.dtype.name in DISPATCHERS

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        a, b, c = operands.first_order(case)
        real = ctypes.c_float if case.dtype.itemsize == 4 else ctypes.c_double
        dispatch = self.library[DISPATCHERS[case.dtype.name]]
        dispatch.restype = ctypes.c_void_p
        # Dense operands, alpha 1, beta 0, no flags and no prefetching.
        settings = [real(1), real(0), ctypes.c_int(0), ctypes.c_int(0)]
        kernel = dispatch(
            *c.shape, a.shape[1], None, None, None, *map(ctypes.byref, settings)
        )
        if not kernel:
            return []
        arguments = (ctypes.c_void_p(kernel), address(a), address(b), address(c))
        return [Method("dispatched", lambda calls: self.repeat(*arguments, calls))]
