"""The cases of a suite, as the benchmark lists them, and the work that they need."""

import math
import subprocess
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Step:
    """A product of two operands of a chain. They are numbered with the inputs first, and then
    the results of the steps."""

    left: int
    right: int
    term: str


@dataclass
class Case:
    """The terms are those of the inputs, and then the output's."""

    number: int
    family: str
    terms: list[str]
    extents: dict[str, int]
    dtype: np.dtype[Any]
    last_order: bool
    aligned: bool
    same: bool

    @property
    def inputs(self) -> list[str]:
        return self.terms[:-1]

    @property
    def output(self) -> str:
        return self.terms[-1]

    @property
    def spec(self) -> str:
        return f"{','.join(self.inputs)}->{self.output}"

    @property
    def summed(self) -> str:
        return "".join(x for x in self.extents if x not in self.output)

    @property
    def is_gram(self) -> bool:
        """Whether swapping the inputs only swaps modes of the output."""
        if not self.same:
            return False
        a, b, c = self.terms
        return a != b and all(
            x == y or (x in c and y in c and x not in b and y not in a)
            for x, y in zip(a, b, strict=True)
        )

    @property
    def flops(self) -> float:
        """Half for a Gram product, and those of the best order for a chain."""
        terms = self.best_order()[0] / (2 if self.is_gram else 1)
        return (8 if self.dtype.kind == "c" else 2) * terms

    @property
    def bytes_read(self) -> int:
        return sum(map(self.bytes, self.inputs[self.same :]))

    @property
    def bytes_moved(self) -> int:
        return self.bytes_read + self.bytes(self.output)

    def shape(self, term: str) -> tuple[int, ...]:
        return tuple(self.extents[letter] for letter in term)

    def size(self, term: str) -> int:
        return math.prod(self.shape(term))

    def bytes(self, term: str) -> int:
        return self.size(term) * self.dtype.itemsize

    def modes(self, order: str, in_a: bool, in_b: bool, in_c: bool) -> str:
        """The letters of `order` that are in exactly these operands."""
        wanted = [in_a, in_b, in_c]
        return "".join(x for x in order if [x in term for term in self.terms] == wanted)

    def in_order(self, last: bool) -> "Case":
        """The same memory, described with the last or with the first index fastest."""
        terms = [term if last == self.last_order else term[::-1] for term in self.terms]
        return replace(self, terms=terms, last_order=last)

    def best_order(self) -> tuple[int, list[Step]]:
        """The fewest multiplications by products of two, and those products."""

        def search(left: dict[int, str], made: int) -> tuple[int, list[Step]]:
            orders = []
            for i, j in combinations(left, 2):
                rest = {k: term for k, term in left.items() if k not in (i, j)}
                needed = "".join(rest.values()) + self.output
                term = self.between(left[i], left[j], needed) if rest else self.output
                cost, steps = search({**rest, made: term}, made + 1)
                cost += self.size("".join(set(left[i] + left[j])))
                orders.append((cost, [Step(i, j, term), *steps]))
            return min(orders, key=lambda order: order[0], default=(0, []))

        return search(dict(enumerate(self.inputs)), len(self.inputs))

    def between(self, a: str, b: str, needed: str) -> str:
        """The term of an intermediate: the larger factor's, with the new modes in place of the
        summed ones."""
        small, large = sorted((a, b), key=self.size)
        new = [x for x in small if x in needed and x not in large]
        kept = [x for x in large if x in needed]
        place = next((i for i, x in enumerate(large) if x not in needed), len(large))
        return "".join(dict.fromkeys(kept[:place] + new + kept[place:]))

    def shrink(self, flops: float) -> None:
        """Halves the slowest modes in turn, which keeps the fast ones and so the kind of case."""
        terms = self.in_order(last=True).terms
        slowest = list(dict.fromkeys(term[0] for term in reversed(terms) if term))
        while self.flops > flops and any(self.extents[x] > 24 for x in slowest):
            letter = max(slowest, key=lambda x: self.extents[x])
            partners = zip(*self.inputs, strict=True) if self.same else []
            for x in {letter}.union(*(pair for pair in partners if letter in pair)):
                self.extents[x] //= 2


def parse_case(line: str, family: str) -> Case:
    code, spec, *words, _, number = line.split()
    if "first" not in words and "last" not in words:
        raise ValueError(f"{spec} is neither first-order nor last-order")
    return Case(
        number=int(number),
        family=family,
        terms=spec.replace("->", ",").split(","),
        extents={word[0]: int(word[2:]) for word in words if "=" in word},
        dtype=np.dtype(code),
        last_order="last" in words,
        aligned="aligned" in words,
        same="same" in words,
    )


def list_cases(build: Path, suite: str, options: list[str]) -> list[Case]:
    """`options` are the benchmark's, and select the cases."""
    command = [str(build / "bench" / "bench"), "--list", "--suite", suite, *options]
    listing = subprocess.run(command, capture_output=True, text=True, check=False)
    if listing.returncode:
        raise ValueError(listing.stderr.strip().removeprefix("bench: "))
    cases, family = [], ""
    for line in listing.stdout.splitlines():
        if line.startswith("["):
            family = line.strip("[]")
        elif not line.startswith("#"):
            cases.append(parse_case(line, family))
    if not cases:
        raise ValueError(f"the options select no case of the suite {suite}")
    return cases
