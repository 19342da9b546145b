"""Lines up the contenders for each suite, races them and writes the reports."""

import argparse
from collections.abc import Callable

from builds import Calls, Weft, library_of
from cases import Case, list_cases
from chart import draw
from compiler import Compiler
from contenders import Contender
from limits import Limits
from loops import Loop
from native import Eigen, Ublas
from operands import Arena
from packages import NumPy, Tblis
from race import Budget, Comparison, Lineup, Race
from table import Table
from xsmm import Xsmm

# The peers that can be called without Python's overhead, which would drown a small product.
SMALL_PEERS = ["xsmm", "loop"]


class Suites:
    def __init__(
        self, arguments: argparse.Namespace, isa: str, tblis_kernel: str
    ) -> None:
        self.arguments, self.isa, self.tblis_kernel = arguments, isa, tblis_kernel
        self.folder = arguments.build / "bench" / "peers"
        self.compiler = Compiler(self.folder, isa)
        self.builds = {"Weft": Weft(library_of(arguments.build), 1)}
        if arguments.against:
            other = library_of(arguments.against)
            self.builds["Other"] = self.builds["Weft"].load_beside(other, self.folder)

    def cases(self, suite: str) -> list[Case]:
        names = [
            "type",
            "only",
            "family",
            *(["seed", "count"] if suite == "random" else []),
        ]
        given = {name: getattr(self.arguments, name) for name in names}
        options = [f"--{name}={x}" for name, x in given.items() if x is not None]
        cases = list_cases(self.arguments.build, suite, options)
        for case in cases if self.arguments.gflop else []:
            case.shrink(self.arguments.gflop * 1e9)
        return (
            sorted(cases, key=lambda case: case.family) if suite == "random" else cases
        )

    def peers(self, small: bool, threads: int) -> list[Contender]:
        """The loop comes last, so that the others' times can show it to be hopeless."""
        makers: dict[str, Callable[[], Contender]] = {
            "tblis": lambda: Tblis(threads, self.tblis_kernel),
            "numpy": NumPy,
            "eigen": lambda: Eigen(self.folder, self.isa, threads),
            "ublas": lambda: Ublas(self.folder, self.isa, self.arguments.limit),
            "xsmm": lambda: Xsmm(self.folder, self.compiler),
            "loop": lambda: Loop(self.compiler, threads),
        }
        names = SMALL_PEERS if small else [name for name in makers if name != "xsmm"]
        return [makers[name]() for name in names if name in self.arguments.peers]

    def line_up(self, small: bool, threads: int, cases: list[Case]) -> Lineup:
        lineup = Lineup([], [], [])
        for name, weft in self.builds.items():
            weft.set_threads(threads)
            print(f"{name}: {weft.describe()}")
        for kind in ["planned", "unplanned", "planning"] if small else ["unplanned"]:
            suffix = f" {kind}" if small else ""
            own, *other = (
                Calls(name + suffix, weft, kind, self.compiler)
                for name, weft in self.builds.items()
            )
            lineup.builds += [own, *other]
            if other:
                title = f"{kind if small else 'Weft'} / other"
                lineup.comparisons.append(Comparison(title, own, [*other]))
        for peer in self.peers(small, threads):
            print(f"{peer.name}: {peer.describe()}")
            if supported := [case for case in cases if peer.supports(case)]:
                peer.prepare(supported)
                lineup.peers.append(peer)
        own_kind, first = "planned" if small else "Weft", lineup.builds[0]
        for peer in lineup.peers:
            if isinstance(peer, Xsmm):
                lineup.comparisons.append(
                    Comparison("planned / LIBXSMM", first, [peer])
                )
        if lineup.peers:
            title = f"{own_kind} / best peer"
            lineup.comparisons.append(Comparison(title, first, lineup.peers))
        return lineup

    def name(self, suite: str, cases: list[Case]) -> list[str]:
        """What sets this run's report apart from others."""
        words = [suite, self.arguments.family]
        if suite == "random":
            words.append(f"seed {self.arguments.seed}")
        if suite not in ("random", "workloads"):
            words.append(cases[0].dtype.name)
        return [word for word in [*words, self.arguments.against and "builds"] if word]

    def run(self, suite: str, cases: list[Case]) -> None:
        arguments, small = self.arguments, suite == "small"
        threads = arguments.small_threads if small else arguments.threads
        print()
        lineup = self.line_up(small, threads, cases)
        if arguments.prepare:
            return
        words = self.name(suite, cases)
        title = ", ".join([*words, f"{threads} thread{'s' * (threads > 1)}", self.isa])
        budget = Budget(arguments.rounds, arguments.seconds, arguments.limit)
        arena, limits = (
            Arena(cases),
            None if small else Limits(arguments.build, threads),
        )
        table = Table(title, lineup, cases, limits)
        for case in cases:
            if limits:
                limits.sample_if_due()
            table.add(case, Race(lineup, budget, case, arena.lay_out(case)).run())
        if limits:
            limits.sample()
            limits.close()
        path = self.folder / ("-".join(words).replace(" ", "-") + ".md")
        path.write_text(table.finish())
        print(f"\nThe report is {path}")
        if limits:
            draw(table, title, path.with_suffix(".png"))
            print(f"The chart is {path.with_suffix('.png')}")
