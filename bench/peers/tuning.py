"""Gives each peer its best kernels, within the instruction set that Weft uses."""

import ctypes
import os
import re
import subprocess
import sys
from pathlib import Path

TRIAL = """
import time, numpy, pytblis
a, c = numpy.ones((1000, 1000)), numpy.ones((1000, 1000))
times = []
for _ in range(5):
    start = time.perf_counter()
    pytblis.contract("ik,kj->ij", a, a, out=c)
    times.append(time.perf_counter() - start)
print(min(times))
"""

# The instruction sets that NumPy has loops for, whose names differ between its versions.
NUMPY_TARGETS = """
import numpy
print(*numpy.show_config("dicts")["SIMD Extensions"].get("found", []))
"""


def try_tblis(settings: dict[str, str]) -> tuple[float, str]:
    """The time of a matrix product under these settings, and the kernel that ran it."""
    environment = {**os.environ, **settings, "BLIS_ARCH_DEBUG": "1"}
    trial = subprocess.run(
        [sys.executable, "-c", TRIAL],
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    kernel = re.search(r"sub-configuration '(\w+)'", trial.stderr)
    seconds = float(trial.stdout) if trial.returncode == 0 else float("inf")
    return seconds, kernel[1] if kernel else "unknown"


def choose_isa(build: Path, wanted: str | None) -> str:
    """The instruction set that Weft uses, after asking every build for the wanted one."""
    if wanted:
        os.environ["WEFT_ISA"] = wanted
    library = ctypes.CDLL(str(build / ".libs" / "libweft.so"))
    library.weft_isa_name.restype = ctypes.c_char_p
    isa: str = library.weft_isa_name(library.weft_context_isa(None)).decode()
    if wanted and isa != wanted:
        raise ValueError(f"this CPU or this build of Weft lacks {wanted}")
    return isa


def is_held_back(isa: str) -> bool:
    cpu = Path("/proc/cpuinfo")
    return isa == "avx2" and cpu.exists() and "avx512f" in cpu.read_text()


def configure_peers(isa: str, threads: int) -> None:
    """Sets the environment."""
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["TBLIS_NUM_THREADS"] = str(threads)
    if is_held_back(isa):
        os.environ["OPENBLAS_CORETYPE"] = "Haswell"
        os.environ["LIBXSMM_TARGET"] = "hsw"
        targets = subprocess.check_output(
            [sys.executable, "-c", NUMPY_TARGETS], text=True
        )
        wide = [x for x in targets.split() if x.startswith(("AVX512", "X86_V4"))]
        os.environ["NPY_DISABLE_CPU_FEATURES"] = " ".join(wide)


def configure_tblis(isa: str) -> str:
    """Sets the environment for TBLIS's fastest kernel, and returns the name of that."""
    kernels = {"avx512": ["skx", "zen4", "zen5"], "avx2": ["haswell", "zen3"]}
    choices = [{"BLIS_ARCH_TYPE": kernel} for kernel in kernels.get(isa, [])]
    choices += [] if is_held_back(isa) else [{}]
    trials = [try_tblis(settings) for settings in choices]
    best = trials.index(min(trials))
    os.environ.update(choices[best])
    return trials[best][1]
