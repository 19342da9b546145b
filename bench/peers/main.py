"""Races Weft against its peers, or against another build, on the same operands."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from tuning import choose_isa, configure_peers, configure_tblis

TYPES = ["float32", "float64", "complex64", "complex128"]
SUITES = ["workloads", "contractions", "awkward", "small", "random", "transpositions"]
PEERS = ["tblis", "numpy", "loop", "xsmm", "eigen", "ublas"]
DEFAULT_SUITES, DEFAULT_PEERS = SUITES[:4], PEERS[:4]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="make bench-peers PEERS=", description=__doc__
    )
    add = parser.add_argument
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    add(
        "--suite",
        help=f"any of {', '.join(SUITES)} (default: {','.join(DEFAULT_SUITES)})",
    )
    add(
        "--family",
        help="only this family of the workloads, or of the suite that you name",
    )
    add("--seed", type=int, help="of the random suite (default: 1)")
    add("--count", type=int, help="of its cases (default: 200)")
    add("--only", help="the numbers of the cases to run, like 1,4-6")
    add("--type", choices=TYPES, help="of the cases that name none (default: float64)")
    add("--threads", type=int, help="default: all, but one for the small suite")
    add("--isa", choices=["avx2"], help="hold Weft and every peer to AVX2")
    add(
        "--against",
        type=Path,
        metavar="BUILD",
        help="race the Weft in this build folder, with no peers unless they are named",
    )
    add(
        "--peers",
        help=f"all, none, or any of {', '.join(PEERS)} (default: {','.join(DEFAULT_PEERS)}; the other two take minutes to compile)",
    )
    add(
        "--rounds",
        type=int,
        default=5,
        help="the best of this many counts (default: 5)",
    )
    add(
        "--seconds",
        type=float,
        default=0.5,
        help="stop after two rounds or more once the fastest has run this long (default: 0.5)",
    )
    add(
        "--limit",
        type=float,
        default=10,
        help="seconds for one call of the loop or of uBLAS (default: 10)",
    )
    add("--gflop", type=float, help="shrink the cases that have more operations")
    add("--prepare", action="store_true", help="only compile the peers")
    return parser


def parse_arguments() -> argparse.Namespace:
    parser = make_parser()
    arguments = parser.parse_args()

    def choose(what: str, text: str, known: list[str]) -> list[str]:
        for name in text.split(","):
            if name not in known:
                parser.error(
                    f"there is no {what} {name}; choose from {', '.join(known)}"
                )
        return text.split(",")

    for name in ("threads", "rounds", "seconds", "limit", "gflop"):
        if (value := getattr(arguments, name)) is not None and not value > 0:
            parser.error(f"--{name} must be above 0, not {value}")
    seeded = arguments.seed is not None or arguments.count is not None
    implied = (
        ["random"] if seeded else ["workloads"] if arguments.family else DEFAULT_SUITES
    )
    arguments.suite = choose("suite", arguments.suite or ",".join(implied), SUITES)
    if seeded and "random" not in arguments.suite:
        parser.error("--seed and --count go with --suite random")
    if arguments.type and set(arguments.suite) <= {"workloads", "random"}:
        parser.error(
            "--type does not apply to the workloads or the random cases, which have their own"
        )
    if arguments.seed is None:
        arguments.seed = 1
    groups = {
        "all": PEERS,
        "none": [],
        None: [] if arguments.against else DEFAULT_PEERS,
    }
    peers = arguments.peers
    arguments.peers = groups[peers] if peers in groups else choose("peer", peers, PEERS)
    arguments.small_threads = arguments.threads or 1
    arguments.threads = arguments.threads or len(os.sched_getaffinity(0))
    return arguments


def main() -> None:
    arguments = parse_arguments()
    isa = choose_isa(arguments.build, arguments.isa)
    configure_peers(isa, arguments.threads)
    needs_tblis = "tblis" in arguments.peers and arguments.suite != ["small"]
    tblis_kernel = configure_tblis(isa) if needs_tblis else ""

    # The peers read their settings from the environment as they load.
    from suites import Suites

    suites = Suites(arguments, isa, tblis_kernel)
    # LIBXSMM sets OMP_PROC_BIND as it loads. An OpenMP runtime that loads after it then
    # holds this thread, and every team that it starts, to one core.
    names = sorted(arguments.suite, key=lambda name: name == "small")
    for suite, cases in [(name, suites.cases(name)) for name in names]:
        suites.run(suite, cases)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench-peers: {error}")
