"""pyweft.dask.einsum beside dask.array.einsum, on a cluster of this machine's cores."""

import math
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import pyweft.dask
from distributed import Client, LocalCluster, wait

# Without `optimize`, Dask's blocks would go through NumPy's own loops instead of BLAS.
CONTENDERS: list[Callable[..., Any]] = [
    partial(da.einsum, optimize=True),
    pyweft.dask.einsum,
]
LOOPBACK = "127.0.0.1"
MIB = 2**20


@dataclass
class Case:
    name: str
    subscripts: str
    modes: dict[str, tuple[int, int]]  # the extent and the chunk of these labels
    held: bool = True  # whether the workers have the operands before the clock starts

    def operands(self) -> list[da.Array]:
        sizes = {x: size for labels, size in self.modes.items() for x in labels}
        generator = da.random.default_rng(1)
        return [
            generator.random(
                tuple(sizes[x][0] for x in term), chunks=[sizes[x][1] for x in term]
            )
            for term in self.subscripts.split("->")[0].split(",")
        ]


CASES = [
    Case("ring term", "imae,mbej->ijab", {"ijm": (32, 32), "abe": (160, 40)}),
    Case("index change", "pqrs,qj->pjrs", {"pqrs": (112, 56), "j": (112, 56)}),
    Case("long sum", "akl,lbk->ab", {"ab": (256, 128), "kl": (512, 128)}),
    Case(
        "the same, streamed", "akl,lbk->ab", {"ab": (256, 128), "kl": (512, 128)}, False
    ),
    Case("matrices", "ik,kj->ij", {"ijk": (5000, 1250)}),
]


def forget_peak() -> None:
    Path("/proc/self/clear_refs").write_text("5")


def peak_bytes() -> int:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+) kB", status)[0]) * 1024


def run(client: Client, result: da.Array) -> tuple[float, int, Any]:
    """The seconds, the sum of the workers' peaks of resident memory, and a sample of the result."""
    client.run(forget_peak)
    began = time.perf_counter()
    result = result.persist()
    wait(result)
    seconds = time.perf_counter() - began
    peak = sum(client.run(peak_bytes).values())
    return seconds, peak, result[(slice(None, None, 13),) * result.ndim].compute()


def race(client: Client, case: Case, rounds: int) -> list[tuple[float, int]]:
    operands = case.operands()
    if case.held:
        operands = client.persist(operands)
        wait(operands)
    best = [(math.inf, 0)] * len(CONTENDERS)
    samples = []
    for _ in range(rounds):
        for number, einsum in enumerate(CONTENDERS):
            # Dask needs a moment to drop the last result, and its copies of the operands.
            client.amm.run_once()
            time.sleep(0.5)
            seconds, peak, sample = run(client, einsum(case.subscripts, *operands))
            best[number] = min(best[number], (seconds, peak))
            samples.append(sample)
    if not np.allclose(samples, samples[0], rtol=1e-12, atol=0):
        raise ValueError(f"the results of {case.name} differ")
    return best


def compare(threads: int, rounds: int, say: Callable[[str], None]) -> None:
    workers = min(threads, 2)
    say(
        f"\nDask, on a LocalCluster of {workers} workers. A peak is the sum of the workers' "
        "resident memory, with the operands.\n\n"
        "| Case | Expression | Operands, MiB | Dask, s | Weft, s | Speed-up "
        "| Dask's peak, MiB | Weft's peak, MiB |\n|---|---|" + "--:|" * 6
    )
    ratios = []
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=threads // workers,
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            worker_dashboard_address=f"{LOOPBACK}:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        for case in CASES:
            (theirs, their_peak), (ours, our_peak) = race(client, case, rounds)
            ratios.append(theirs / ours)
            size = sum(operand.nbytes for operand in case.operands())
            say(
                f"| {case.name} | `{case.subscripts}` | {size / MIB:.0f} | {theirs:.2f} "
                f"| {ours:.2f} | {theirs / ours:.2f} | {their_peak / MIB:.0f} "
                f"| {our_peak / MIB:.0f} |"
            )
    say(f"\nSpeed-up, geometric mean: {statistics.geometric_mean(ratios):.2f}")
