"""Times the contenders in turn on one case, and checks every result."""

import math
import mmap
import time

import numpy as np
from cases import Array, Case
from contenders import Contender, Method

HUGE_PAGE = 2 << 20

# Long enough for the threads of any of the runtimes to stop spinning.
PAUSE = 0.06

# A method this much slower than the best peer is not repeated: no repeat could make it the best.
HOPELESS = 3

# Short calls are repeated back to back for this long, so that they meet threads that are awake.
TURN = 0.05


def room_for(case: Case, term: str) -> int:
    return -(-case.size(term) * case.dtype.itemsize // HUGE_PAGE) * HUGE_PAGE


class Samples:
    """A few elements of C, computed by plain sums in double."""

    def __init__(self, case: Case, operands: list[Array]) -> None:
        random = np.random.default_rng(1)
        summed = [
            [x for x in term if x not in case.terms[2]] for term in case.terms[:2]
        ]
        spec = "{},{}->".format(*map("".join, summed))
        wide = np.result_type(case.dtype, np.float64)
        self.output = operands[2]
        self.expected: dict[tuple[int, ...], complex] = {}
        for _ in range(4 if case.size("".join(summed[0])) > 10**6 else 24):
            index = {x: int(random.integers(case.extents[x])) for x in case.terms[2]}
            a, b = (
                operands[i][tuple(index.get(x, slice(None)) for x in case.terms[i])]
                for i in (0, 1)
            )
            self.expected[tuple(index.values())] = complex(
                np.einsum(spec, a, b, dtype=wide)
            )
        self.tolerance = (
            3000 * np.finfo(case.dtype).eps * math.sqrt(case.size("".join(summed[0])))
        )

    def spoil(self) -> None:
        for index in self.expected:
            self.output[index] = 1e30

    def agree(self) -> bool:
        return all(
            abs(self.output[i] - x) <= self.tolerance for i, x in self.expected.items()
        )


class Race:
    def __init__(self, contenders: list[Contender]) -> None:
        self.contenders = contenders
        self.arena: Array = np.empty(0, np.uint8)

    def prepare(self, cases: list[Case]) -> None:
        """Compiles what is needed, and touches one arena for all the cases."""
        for case in cases:
            for contender in self.contenders:
                contender.prepare(case)
        size = max(
            2 * sum(room_for(case, term) for term in case.terms) for case in cases
        )
        if size > self.arena.size:
            memory = mmap.mmap(
                -1, size + HUGE_PAGE, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
            )
            memory.madvise(mmap.MADV_HUGEPAGE)
            whole = np.frombuffer(memory, np.uint8)
            self.arena = whole[-whole.ctypes.data % HUGE_PAGE :][:size]
            self.arena.fill(0)

    def lay_out(self, case: Case) -> tuple[list[Array], list[Array]]:
        flat, start = [], 0
        for term in case.terms * 2:
            flat.append(
                self.arena[start:][: case.size(term) * case.dtype.itemsize].view(
                    case.dtype
                )
            )
            start += room_for(case, term)
        random = np.random.default_rng(case.number)
        for array in flat[:2]:
            parts = array.view(array.real.dtype)
            random.random(dtype=parts.dtype, out=parts)
            parts -= 0.5
        flat[2].fill(0)
        shapes = map(case.shape, case.terms)
        return [
            x.reshape(s, order="F") for x, s in zip(flat, shapes, strict=False)
        ], flat[3:]

    @staticmethod
    def take_turn(name: str, method: Method, samples: Samples) -> tuple[float, float]:
        """The best time of a call, which is infinite if it gave up, and the time used."""
        samples.spoil()
        time.sleep(PAUSE)
        best, start = math.inf, time.perf_counter()
        while (before := time.perf_counter()) - start < TURN:
            if method() is False:
                return math.inf, math.inf
            best = min(best, time.perf_counter() - before)
        if not samples.agree():
            raise ValueError(f"{name} gave a wrong result")
        return best, before - start

    def run(self, case: Case, rounds: int, limit: float) -> list[float | None]:
        """Each contender's best time: None if it cannot do the case, infinite if it was stopped."""
        operands, scratch = self.lay_out(case)
        samples = Samples(case, operands)
        entries = [
            (c, m) for c in self.contenders for m in c.methods(case, operands, scratch)
        ]
        best, used = [math.inf] * len(entries), [0.0] * len(entries)
        for done in range(rounds):
            for i, (contender, method) in enumerate(entries):
                if done and (used[i] >= limit or best[i] > HOPELESS * min(best[1:])):
                    continue
                seconds, spent = self.take_turn(contender.name, method, samples)
                best[i], used[i] = min(best[i], seconds), used[i] + spent
        return [
            min(
                (t for t, (c, _) in zip(best, entries, strict=True) if c is one),
                default=None,
            )
            for one in self.contenders
        ]
