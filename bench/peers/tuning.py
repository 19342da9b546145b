"""Gives each peer its best kernels, within the instruction set that Weft uses."""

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


def configure_peers(isa: str, threads: int) -> str:
    """Sets the environment, and returns the name of TBLIS's kernel."""
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["TBLIS_NUM_THREADS"] = str(threads)
    cpu = Path("/proc/cpuinfo")
    held_back = isa == "avx2" and cpu.exists() and "avx512f" in cpu.read_text()
    if held_back:
        os.environ["OPENBLAS_CORETYPE"] = "Haswell"
    kernels = {"avx512": ["skx", "zen4", "zen5"], "avx2": ["haswell", "zen3"]}.get(
        isa, []
    )
    choices = [{"BLIS_ARCH_TYPE": kernel} for kernel in kernels] + (
        [] if held_back else [{}]
    )
    trials = [try_tblis(settings) for settings in choices]
    best = trials.index(min(trials))
    os.environ.update(choices[best])
    return trials[best][1]
