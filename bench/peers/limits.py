"""The machine's limits, sampled all through a run, and the roofline that follows from them."""

import math
import re
import subprocess
import time
from pathlib import Path

from cases import Case
from race import let_threads_sleep

# Seconds between samples. A sample takes about a quarter of a second.
INTERVAL = 4


class Limits:
    """Keeps the best that it has seen, since limits from a busy moment flatter every share."""

    def __init__(self, build: Path, threads: int) -> None:
        command = [str(build / "bench" / "bench"), "--sample-limits"]
        self.sampler = subprocess.Popen(
            [*command, "--threads", str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.peak = self.read = self.stream = 0.0
        self.samples, self.latest = 0, -math.inf

    def sample(self) -> None:
        assert self.sampler.stdin and self.sampler.stdout
        let_threads_sleep()
        print(file=self.sampler.stdin, flush=True)
        rates = re.findall(r"\d+\.\d+", self.sampler.stdout.readline())
        if not rates:
            raise ValueError("the benchmark could not measure the machine's limits")
        peak, read, _, stream = (float(rate) * 1e9 for rate in rates)
        self.peak, self.read = max(self.peak, peak), max(self.read, read)
        self.stream = max(self.stream, stream)
        let_threads_sleep(self.sampler.pid)
        self.samples, self.latest = self.samples + 1, time.monotonic()

    def sample_if_due(self) -> None:
        if time.monotonic() - self.latest > INTERVAL:
            self.sample()

    def close(self) -> None:
        self.sampler.communicate()

    def describe(self) -> str:
        return (
            f"Limits, the best of {self.samples} samples: peak {self.peak / 1e9:.1f} GFLOP/s in "
            f"double; read {self.read / 1e9:.1f}, streaming copy {self.stream / 1e9:.1f} GB/s."
        )

    def roofline(self, case: Case) -> float:
        """As in bench/limits.c."""
        peak = self.peak * (2 if case.dtype.name in ("float32", "complex64") else 1)
        return max(
            case.flops / peak,
            case.bytes_read / self.read,
            case.bytes_moved / self.stream,
        )
