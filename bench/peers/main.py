"""Runs Weft and its peers side by side on the same operands, and writes a table and a chart."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

from tuning import configure_peers

TYPES = ["float32", "float64", "complex64", "complex128"]
PEERS = ["tblis", "numpy", "eigen", "ublas"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="make bench-peers PEERS=", description=__doc__
    )
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument(
        "--suite", default="contractions,awkward", help="shape files, by name"
    )
    parser.add_argument("--type", default="float64", choices=TYPES)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--peers", default=",".join(PEERS), help="default: %(default)s")
    parser.add_argument("--only", help="the numbers of the cases to run, like 1,4,5")
    parser.add_argument(
        "--rounds", type=int, default=5, help="the best of this many counts"
    )
    parser.add_argument(
        "--limit", type=float, default=10, help="seconds for a peer on a case"
    )
    parser.add_argument(
        "--gflop", type=float, help="shrink the cases that have more operations"
    )
    parser.add_argument(
        "--prepare", action="store_true", help="only compile the C++ peers"
    )
    arguments = parser.parse_args()
    for name in arguments.peers.split(","):
        if name not in PEERS:
            parser.error(f"there is no peer {name}; choose from {', '.join(PEERS)}")
    return arguments


def measure_limits(arguments: argparse.Namespace) -> tuple[str, list[float]]:
    """Weft's instruction set, and the peak, read, copy and streaming rates."""
    command = [str(arguments.build / "bench" / "bench"), "--suite", "none"]
    command += ["--type", arguments.type, "--threads", str(arguments.threads)]
    # A limit that is measured in a bad moment would flatter everyone.
    runs = [subprocess.check_output(command, text=True).splitlines() for _ in range(2)]
    measured = [map(float, re.findall(r"\d+\.\d+", lines[-1])) for lines in runs]
    rates = [max(column) for column in zip(*measured, strict=True)]
    title = runs[0][0]
    print(title)
    print("Peak {} GFLOP/s; read {}, copy {}, streaming copy {} GB/s".format(*rates))
    return title.split()[2], [rate * 1e9 for rate in rates]


def main() -> None:
    arguments = parse_arguments()
    isa, rates = measure_limits(arguments)
    tblis_kernel = configure_peers(isa, arguments.threads)

    # The peers read their settings from the environment as they load.
    from cases import read_cases
    from contenders import Contender, NumPy, Tblis, Weft
    from native import Eigen, Ublas
    from race import Race
    from table import Table

    folder = arguments.build / "bench" / "peers"
    peers: dict[str, Contender] = {
        "tblis": Tblis(arguments.threads, tblis_kernel),
        "numpy": NumPy(),
        "eigen": Eigen(folder, isa, arguments.threads),
        "ublas": Ublas(folder, isa, arguments.limit),
    }
    contenders = [Weft(arguments.build, arguments.threads, isa)]
    race = Race([*contenders, *(peers[name] for name in arguments.peers.split(","))])
    for contender in race.contenders:
        print(f"{contender.name}: {contender.describe()}")
    for suite in arguments.suite.split(","):
        cases = read_cases(suite, arguments.type, arguments.only, arguments.gflop)
        race.prepare(cases)
        if arguments.prepare:
            continue
        table = Table(f"{suite}-{arguments.type}", race.contenders, rates)
        for case in cases:
            table.add(case, race.run(case, arguments.rounds, arguments.limit))
        table.finish(
            folder, f"{suite}, {arguments.type}, {arguments.threads} threads, {isa}"
        )


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench-peers: {error}")
