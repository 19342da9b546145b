"""Times pyweft beside its peers: in small calls, in PySCF, in cotengra and on a Dask cluster."""

import argparse
import subprocess
import sys
import timeit
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import chemistry
import cluster
import networks
import numpy as np
import pyweft

PARTS = ["calls", "chemistry", "spinning", "networks", "cluster"]
PACKAGES = ["numpy", "pyscf", "pytblis", "cotengra", "dask"]
CALLS = 20000


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="make bench-peers PEERS=python", description=__doc__
    )
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--parts", default=",".join(PARTS), help="default: %(default)s")
    parser.add_argument(
        "--methods", default=",".join(chemistry.BASES), help="default: %(default)s"
    )
    parser.add_argument("--basis", help="in place of each method's own")
    parser.add_argument(
        "--rounds", type=int, default=3, help="the best of this many counts"
    )
    arguments = parser.parse_args()
    for given, known in (
        (arguments.parts, PARTS),
        (arguments.methods, chemistry.BASES),
    ):
        for name in given.split(","):
            if name not in known:
                parser.error(f"there is no {name}; choose from {', '.join(known)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be 1 or more")
    return arguments


def compare_calls(rounds: int, say: Callable[[str], None]) -> None:
    say(
        "\nOne call on 4 x 4 matrices, from Python.\n\n"
        "| Call | NumPy, ns | Weft, ns | Speed-up |\n|---|--:|--:|--:|"
    )
    a, b = np.random.default_rng(1).random((2, 4, 4))
    for call in (
        "einsum('ij,jk->ik', a, b)",
        "einsum('ij,jk,kl->il', a, b, a)",
        "tensordot(a, b, 1)",
    ):
        names = [vars(module) | {"a": a, "b": b} for module in (np, pyweft)]
        if not np.allclose(*(eval(call, each) for each in names)):
            raise ValueError(f"the results of {call} differ")
        timers = [timeit.Timer(call, globals=each) for each in names]
        turns = [[x.timeit(CALLS) for x in timers] for _ in range(5 * rounds)]
        theirs, ours = np.min(turns, axis=0) * 1e9 / CALLS
        say(f"| `{call}` | {theirs:.0f} | {ours:.0f} | {theirs / ours:.2f} |")


def main() -> None:
    arguments = parse_arguments()
    parts, methods = arguments.parts.split(","), arguments.methods.split(",")
    threads, rounds = pyweft.get_num_threads(), arguments.rounds
    lines = []

    def say(line: str) -> None:
        lines.append(line)
        print(line, flush=True)

    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    say(f"From Python, {threads} threads; {versions}")
    if "calls" in parts:
        compare_calls(rounds, say)
    if "chemistry" in parts:
        chemistry.compare(methods, arguments.basis, rounds, say)
    if "spinning" in parts:
        chemistry.compare_waiting(arguments.basis, rounds, say)
    if "networks" in parts:
        networks.compare(rounds, say)
    if "cluster" in parts:
        cluster.compare(threads, rounds, say)
    path = arguments.build / "bench" / "peers" / "python.md"
    path.write_text("\n".join(lines) + "\n")
    print(f"\nWrote {path}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench-peers: {error}")
