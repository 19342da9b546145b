"""The cases of a shape file."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Case:
    """A contraction of first-order operands. The terms are those of A, B and C."""

    number: int
    terms: list[str]
    extents: dict[str, int]
    dtype: np.dtype[Any]

    @property
    def spec(self) -> str:
        return "{},{}->{}".format(*self.terms)

    @property
    def flops(self) -> int:
        return (8 if self.dtype.kind == "c" else 2) * math.prod(self.extents.values())

    def shape(self, term: str) -> tuple[int, ...]:
        return tuple(self.extents[letter] for letter in term)

    def size(self, term: str) -> int:
        return math.prod(self.shape(term))

    def modes(self, order: str, in_a: bool, in_b: bool, in_c: bool) -> str:
        """The letters of `order` that are in exactly these operands."""
        wanted = [in_a, in_b, in_c]
        return "".join(x for x in order if [x in term for term in self.terms] == wanted)

    def shrink(self, flops: float) -> None:
        """Halves the slowest modes in turn, which keeps the fast ones and so the kind of case."""
        slowest = list(dict.fromkeys(term[-1] for term in reversed(self.terms) if term))
        while self.flops > flops and any(
            self.extents[letter] > 24 for letter in slowest
        ):
            letter = max(slowest, key=lambda x: self.extents[x])
            self.extents[letter] //= 2


def read_cases(
    suite: str, dtype: str, only: str | None, gflop: float | None
) -> list[Case]:
    lines = (
        (Path(__file__).parent.parent / "cases" / f"{suite}.txt")
        .read_text()
        .splitlines()
    )
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    cases = []
    for number, (spec, *sizes) in enumerate(rows, start=1):
        terms = spec.replace("->", ",").split(",")
        if len(terms) != 3:
            raise ValueError(f"{spec} in {suite}.txt does not have two inputs")
        case = Case(
            number, terms, {size[0]: int(size[2:]) for size in sizes}, np.dtype(dtype)
        )
        if gflop:
            case.shrink(gflop * 1e9)
        if not only or number in map(int, only.split(",")):
            cases.append(case)
    return cases
