"""Times the contenders in turn on one case, and checks every result."""

import math
import os
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from cases import Case
from contenders import Contender, Method
from operands import Operands, Samples

# Short calls are repeated back to back for this long, so that they meet threads that are awake.
TURN = 0.02

# Calls are timed in batches of at least this long, beside which a call from Python is nothing.
SHORTEST_BATCH = 3e-4

# A peer's method this much slower than the best peer is dropped: no repeat could make it the best.
HOPELESS = 3

# One call that takes this long is believed, since no library needs as long to start up.
LONG_CALL = 0.2

# A call that is forecast to take less is made, since a forecast magnifies any delay of a thread.
ALWAYS_TRIED = 0.5

# Below this share of a rival's speed, a case counts as lost and is raced again.
LOSS = 0.9


def let_threads_sleep(process: int | None = None) -> None:
    """Waits until the process's other threads have stopped spinning, for a second at most."""

    def is_running(task: Path) -> bool:
        try:
            return (task / "stat").read_text().rpartition(")")[2].split()[0] == "R"
        except OSError:
            return False

    tasks, own = Path(f"/proc/{process or os.getpid()}/task"), threading.get_native_id()
    deadline = time.monotonic() + 1
    while time.monotonic() < deadline and any(
        is_running(task) for task in tasks.iterdir() if int(task.name) != own
    ):
        time.sleep(0.002)


@dataclass
class Entry:
    """A method's record on one case. Its best time stays infinite if it is too slow to time."""

    contender: Contender
    method: Method
    best: float = math.inf
    batch: int = 1
    turns: int = 0


# Each contender's fastest entry. One that cannot do the case has none.
Result = dict[Contender, Entry]


@dataclass
class Comparison:
    title: str
    own: Contender
    rivals: list[Contender]

    def winner(self, result: Result) -> Entry | None:
        """The fastest of the rivals that were timed."""
        entries = [result[x] for x in self.rivals if x in result]
        timed = [entry for entry in entries if entry.best < math.inf]
        return min(timed, key=lambda entry: entry.best, default=None)

    def ratio(self, result: Result) -> float | None:
        """How many times as fast as that rival."""
        winner = self.winner(result)
        return winner.best / result[self.own].best if winner else None


@dataclass
class Lineup:
    """`builds` are Weft's calls, with the one that the roofline is given for first."""

    builds: list[Contender]
    peers: list[Contender]
    comparisons: list[Comparison]

    @property
    def contenders(self) -> list[Contender]:
        return self.builds + self.peers


@dataclass
class Budget:
    rounds: int
    seconds: float  # after two rounds, no more begin once the fastest method has used this much
    limit: float  # a peer's call that would take longer is stopped or skipped, where it can be


class Race:
    def __init__(
        self, lineup: Lineup, budget: Budget, case: Case, operands: Operands
    ) -> None:
        self.lineup, self.budget, self.case = lineup, budget, case
        self.samples = Samples(case, operands.arrays)
        self.entries = [
            Entry(contender, method)
            for contender in lineup.contenders
            if contender.supports(case)
            for method in contender.methods(case, operands)
        ]

    def bound(self) -> float:
        """The time above which a peer is hopeless."""
        peers = [x.best for x in self.entries if x.contender in self.lineup.peers]
        return HOPELESS * min(peers, default=math.inf)

    def is_dropped(self, entry: Entry) -> bool:
        if entry.contender not in self.lineup.peers or entry.turns == 0:
            return False
        believed = entry.turns > 1 or entry.best > LONG_CALL
        return math.isinf(entry.best) or (believed and entry.best > self.bound())

    def is_forecast_hopeless(self, method: Method) -> bool:
        """Skipping a winner would flatter Weft, so three forecasts have to agree."""
        bound = min(self.budget.limit, max(self.bound(), ALWAYS_TRIED))
        forecast = method.forecast
        return forecast is not None and all(forecast() > bound for _ in range(3))

    def take_turn(self, entry: Entry) -> None:
        method = entry.method
        let_threads_sleep()
        entry.turns += 1
        if entry.turns == 1 and self.is_forecast_hopeless(method):
            return
        self.samples.spoil()
        start = time.perf_counter()
        while (before := time.perf_counter()) - start < TURN:
            if method.run(entry.batch) is False:
                return
            seconds = time.perf_counter() - before
            entry.best = min(entry.best, seconds / entry.batch)
            entry.batch *= 2 if seconds < SHORTEST_BATCH else 1
        if method.writes_output and not self.samples.agree():
            raise ValueError(
                f"{entry.contender.name} ({method.name}) gave a wrong result on "
                f"case {self.case.number}, {self.case.spec}"
            )

    def run_rounds(self, entries: list[Entry]) -> None:
        """Every other round goes backwards, so that none always follows the same one."""
        for done in range(self.budget.rounds):
            running = [x for x in entries if not self.is_dropped(x)]
            if done >= 2 and done * min(x.best for x in running) > self.budget.seconds:
                return
            for entry in running[:: -1 if done % 2 else 1]:
                self.take_turn(entry)

    def result(self) -> Result:
        return {x.contender: x for x in sorted(self.entries, key=lambda x: -x.best)}

    def run(self) -> Result:
        self.run_rounds(self.entries)
        result = self.result()
        again = []
        for comparison in self.lineup.comparisons:
            winner, own = comparison.winner(result), result[comparison.own]
            if winner and winner.best < LOSS * own.best:
                again += [own, winner]
        if again:
            self.run_rounds([x for x in self.entries if x in again])
        return self.result()
