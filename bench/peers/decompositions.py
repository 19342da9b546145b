"""Runs Tucker and CP in Weft, TensorLy and pyttb, from one start and for the same sweeps.

Then it races Weft and TensorLy to fits of real data.
"""

import argparse
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
import real_fits
from decomposers import Run, WeftDecomp, prepare_pyttb, prepare_tensorly
from decomposition_cases import DATA, Case
from threadpoolctl import threadpool_limits

PEERS = {"tensorly": prepare_tensorly, "pyttb": prepare_pyttb}
AGREEMENT = 1e-6
MIB = 2**20
# Long enough for the idle threads of OpenBLAS and of OpenMP to stop spinning.
PAUSE = 0.15
HEADER = (
    "| Data | Method | Ranks | Sweeps | Weft, ms | TensorLy, ms | pyttb, ms | Speed-up "
    "| Relative error | Largest difference |\n|---|---|---|--:|--:|--:|--:|--:|--:|--:|"
)


@dataclass
class Outcome:
    seconds: float = math.inf
    spent: float = 0
    error: float | None = None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="make bench-peers PEERS=decompositions", description=__doc__
    )
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument(
        "--data", default=",".join([*DATA, "fits"]), help="default: %(default)s"
    )
    parser.add_argument("--methods", default="tucker,cp", help="default: %(default)s")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument(
        "--sweeps", type=int, help="in place of each tensor's own number"
    )
    parser.add_argument(
        "--rounds", type=int, default=5, help="the best of this many counts"
    )
    parser.add_argument(
        "--limit", type=float, default=10, help="seconds after which rounds end"
    )
    arguments = parser.parse_args()
    for given, known in (
        (arguments.data, [*DATA, "fits"]),
        (arguments.methods, ["tucker", "cp"]),
    ):
        for name in given.split(","):
            if name not in known:
                parser.error(f"there is no {name}; choose from {', '.join(known)}")
    if arguments.rounds < 1 or (arguments.sweeps is not None and arguments.sweeps < 1):
        parser.error("--rounds and --sweeps must be 1 or more")
    return arguments


def race(case: Case, runs: list[Run], rounds: int, limit: float) -> list[Outcome]:
    outcomes = [Outcome() for _ in runs]
    for _ in range(rounds):
        for run, outcome in zip(runs, outcomes, strict=True):
            if outcome.spent > limit:
                continue
            factors = case.start()
            time.sleep(PAUSE)
            began = time.perf_counter()
            model = run(factors)
            seconds = time.perf_counter() - began
            outcome.seconds = min(outcome.seconds, seconds)
            outcome.spent += seconds
            if outcome.error is None:
                outcome.error = case.error(*model)
    return outcomes


def peak_memory(case: Case, arguments: argparse.Namespace) -> float:
    """The most resident memory of the whole `weft` command, with its default start, in bytes.

    The kernel's final figure would count this process too, which the command is forked from.
    """
    option = "--rank" if case.method == "cp" else "--ranks"
    with tempfile.TemporaryDirectory(dir=arguments.build) as folder:
        np.save(f"{folder}/a.npy", case.tensor)
        command = [
            str(arguments.build / "weft"),
            case.method,
            f"{folder}/a.npy",
            "-o",
            folder,
        ]
        command += [option, ",".join(map(str, case.ranks)), f"--sweeps={case.sweeps}"]
        command += [f"--threads={arguments.threads}"]
        peak = 0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text()
                if found := re.search(r"VmHWM:\s*(\d+) kB", status):
                    peak = max(peak, int(found[1]) * 1024)
                time.sleep(0.001)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak


class Report:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.notes: list[str] = []
        self.ratios: list[float] = []
        self.agreed = True

    def say(self, line: str) -> None:
        self.lines.append(line)
        print(line, flush=True)

    def add(self, name: str, case: Case, outcomes: list[Outcome]) -> None:
        weft, *peers = outcomes
        self.ratios.append(min(peer.seconds for peer in peers) / weft.seconds)
        errors = np.array([outcome.error for outcome in outcomes])
        difference = np.abs(errors - errors[0]).max()
        self.agreed &= bool(errors[0] <= errors.min() + AGREEMENT)
        cells = [f"{name} {'x'.join(map(str, case.tensor.shape))}", case.method]
        cells += [",".join(map(str, case.ranks)), str(case.sweeps)]
        cells += [f"{outcome.seconds * 1e3:.1f}" for outcome in outcomes]
        cells += [f"{self.ratios[-1]:.2f}", f"{errors[0]:.8f}", f"{difference:.0e}"]
        self.say(f"| {' | '.join(cells)} |")

    def add_memory(self, name: str, case: Case, peak: float) -> None:
        size = case.tensor.nbytes / MIB
        self.notes.append(
            f"Peak memory of `weft {case.method}` on {name}: {peak / MIB:.0f} MiB. The tensor has "
            f"{size:.0f} MiB, and 1.3 times that plus 64 MiB is {1.3 * size + 64:.0f} MiB."
        )

    def summarise(self) -> None:
        if self.ratios:
            mean = statistics.geometric_mean(self.ratios)
            self.say(f"\nSpeed-up over the faster peer, geometric mean: {mean:.2f}")
        for note in self.notes:
            self.say(f"\n{note}")

    def finish(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(self.lines) + "\n")
        print(f"\nWrote {path}")
        if not self.agreed:
            raise ValueError("one of Weft's errors is above a peer's")


def main() -> None:
    arguments = parse_arguments()
    if not (arguments.build / ".libs" / "libweft-decomp.so").exists():
        print(
            "Going without the decompositions: install liblapacke-dev and configure again."
        )
        return
    weft = WeftDecomp(arguments.build, arguments.threads)
    report = Report()
    versions = ", ".join(f"{name} {version(name)}" for name in [*PEERS, "numpy"])
    report.say(
        f"Decompositions, float64, {arguments.threads} threads; {versions}\n\n{HEADER}"
    )
    names = arguments.data.split(",")
    for name in [name for name in names if name in DATA]:
        data = DATA[name]
        tensor = data.load()
        for method in arguments.methods.split(","):
            case = Case(
                method, tensor, data.ranks[method], arguments.sweeps or data.sweeps
            )
            runs = [prepare(case) for prepare in (weft.prepare, *PEERS.values())]
            with threadpool_limits(arguments.threads, "blas"):
                report.add(
                    name, case, race(case, runs, arguments.rounds, arguments.limit)
                )
            if tensor.nbytes > 64 * MIB:
                report.add_memory(name, case, peak_memory(case, arguments))
    report.summarise()
    if "fits" in names:
        with threadpool_limits(arguments.threads, "blas"):
            report.agreed &= real_fits.compare(
                weft, min(arguments.rounds, 3), report.say
            )
        program = arguments.build / "bench" / "serial_share"
        report.say("\n" + subprocess.check_output([program], text=True).strip())
    report.finish(arguments.build / "bench" / "peers" / "decompositions.md")


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench-peers: {error}")
