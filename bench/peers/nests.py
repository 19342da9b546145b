"""Writes the C loops that a user would write for a case, with its extents as constants.

Terms here are last-order. Every nest is a function of `pilot`, which cuts its parallel loops short,
so that its time can be forecast.
"""

import math
from dataclasses import dataclass

from cases import Case

SCALARS = {
    "float32": "float",
    "float64": "double",
    "complex64": "float _Complex",
    "complex128": "double _Complex",
}

# The loop orders. "dots" sums innermost, "rows" runs along the output's fastest mode innermost,
# and "memory" follows the largest input.
ORDERS = ["dots", "rows", "memory"]

# The bytes that a thread may keep on its stack, for partial sums or for intermediates.
MOST_PRIVATE = 1 << 20

# Loops are collapsed until the threads have this many iterations to share, and further while an
# iteration keeps this many terms, beside which the collapsing costs nothing.
ENOUGH_ITERATIONS, ENOUGH_TERMS = 64, 10_000

# A pilot does about this share of the terms, and about this many at most.
PILOT_SHARE, PILOT_TERMS = 1 / 16, 5e7


@dataclass
class Tensor:
    name: str
    term: str


@dataclass
class Nest:
    """The statements that each thread runs, and the share of the work that its pilot does."""

    name: str
    lines: list[str]
    pilot_share: float = 1


class Writer:
    def __init__(self, case: Case, threads: int) -> None:
        self.case, self.threads = case.in_order(last=True), threads
        self.inputs = [Tensor(f"in{i}", x) for i, x in enumerate(self.case.inputs)]
        self.output = Tensor("out", self.case.output)
        # The order is that of the case as given, for which the intermediates have room.
        self.steps = case.best_order()[1]
        self.between = [
            Tensor(f"step{i}", step.term if case.last_order else step.term[::-1])
            for i, step in enumerate(self.steps[:-1])
        ]

    def element(self, tensor: Tensor) -> str:
        term = tensor.term
        offsets = [f"{x} * {self.case.size(term[i + 1 :])}" for i, x in enumerate(term)]
        return f"{tensor.name}[{' + '.join(offsets) or 0}]"

    def loops(
        self, letters: str, body: list[str], ends: dict[str, int] | None = None
    ) -> list[str]:
        """`ends` are the extents in a pilot."""
        for x in reversed(letters):
            extent = self.case.extents[x]
            end = f"(pilot ? {ends[x]} : {extent})" if ends else extent
            head = f"for (long {x} = 0; {x} < {end}; {x}++) {{"
            body = [head, *(f"    {line}" for line in body), "}"]
        return body

    def order(self, kind: str, factors: list[Tensor], result: Tensor) -> str:
        """All the letters, outermost first."""
        terms = sorted((x.term for x in factors), key=self.case.size, reverse=True)
        letters, free = "".join(dict.fromkeys("".join(terms))), result.term
        summed = "".join(x for x in letters if x not in free)
        if kind == "dots":
            return free + summed
        if kind == "rows":
            return free[:-1] + summed + free[-1:]
        largest = "".join(dict.fromkeys(terms[0]))
        others = "".join(x for x in free + summed if x not in largest)
        # Where the smaller inputs bring the output's fastest mode, that stays innermost.
        place = len(largest) - (not free or free[-1] in largest)
        others = "".join(sorted(others, key=lambda x: x == free[-1:]))
        return largest[:place] + others + largest[place:]

    def serial(
        self, letters: str, factors: list[Tensor], result: Tensor, adding: bool = False
    ) -> list[str]:
        """The loops over these letters, inside those over the rest."""
        free = result.term
        product = " * ".join(map(self.element, factors))
        target = self.element(result)
        lead = leading(letters, free)
        rest = letters[len(lead) :]
        middle = rest.rstrip("".join(x for x in rest if x not in free))
        inner = rest[len(middle) :]
        store = "+=" if adding or middle else "="
        body = [f"{target} {store} {product};"]
        if inner:
            body = ["scalar sum = 0;", *self.loops(inner, [f"sum += {product};"])]
            body.append(f"{target} {store} sum;")
        body = self.loops(middle, body)
        if middle and not adding:
            cleared = "".join(x for x in free if x in middle)
            body = self.loops(cleared, [f"{target} = 0;"]) + body
        return self.loops(lead, body)

    def shared(self, candidates: str, letters: str) -> str:
        """The leading candidates that the threads share. The innermost loop is left to vectors."""
        count = 1
        while count < min(len(candidates), len(letters) - 1) and (
            self.case.size(letters[:count]) < ENOUGH_ITERATIONS
            or self.case.size(letters[count + 1 :]) >= ENOUGH_TERMS
        ):
            count += 1
        return candidates[:count]

    def parallel(self, name: str, outer: str, body: list[str], terms: int) -> Nest:
        """Shares the outer loops among the threads. `terms` is the work of all iterations."""
        total = self.case.size(outer)
        left = math.ceil(total * min(PILOT_SHARE, PILOT_TERMS / terms) / self.threads)
        left *= self.threads
        ends = {}
        for x in reversed(outer):
            ends[x] = min(left, self.case.extents[x])
            left = -(-left // ends[x])
        pragma = f"#pragma omp for collapse({len(outer)}) schedule(static)"
        lines = [pragma, *self.loops(outer, body, ends)]
        return Nest(name, lines, math.prod(ends.values()) / total)

    def nest(self, kind: str, factors: list[Tensor], result: Tensor) -> Nest:
        letters, free = self.order(kind, factors, result), result.term
        if self.threads == 1 and self.case.size(letters) < PILOT_TERMS:
            return Nest(kind, self.serial(letters, factors, result))
        if letters[0] not in free and self.case.bytes(free) <= MOST_PRIVATE:
            return self.reduction(kind, letters, factors, result)
        if letters[0] not in free:
            first = next(x for x in letters if x in free)
            letters = first + letters.replace(first, "")
        outer = self.shared(leading(letters, free), letters)
        body = self.serial(letters[len(outer) :], factors, result)
        return self.parallel(kind, outer, body, self.case.size(letters))

    def reduction(
        self, kind: str, letters: str, factors: list[Tensor], result: Tensor
    ) -> Nest:
        """The outermost loop is summed, so each thread adds into an output of its own."""
        outer, size = self.shared(letters, letters), self.case.size(result.term)
        own = Tensor("own", result.term)
        body = self.serial(letters[len(outer) :], factors, own, adding=True)
        nest = self.parallel(kind, outer, body, self.case.size(letters))
        each = f"for (long at = 0; at < {size}; at++) {result.name}[at]"
        nest.lines = [
            f"scalar own[{size}] = {{0}};",
            "#pragma omp single nowait",
            f"{each} = 0;",
            *nest.lines,
            "#pragma omp critical",
            f"{each} += own[at];",
            "#pragma omp barrier",
        ]
        return nest

    def stepwise(self, kind: str) -> Nest:
        """A chain in its best order. If the output's slowest mode runs through every step, the
        steps go inside its loop and keep their results on the stack."""
        outer, name = self.output.term[:1], f"steps in {kind}"
        slices = [
            Tensor(f"own_{x.name}", x.term.replace(outer, "")) for x in self.between
        ]
        sliced = (
            outer
            and all(outer in x.term for x in self.between)
            and sum(self.case.bytes(x.term) for x in slices) <= MOST_PRIVATE
        )
        tensors = [*self.inputs, *(slices if sliced else self.between), self.output]
        lines = []
        for step, result in zip(self.steps, tensors[len(self.inputs) :], strict=True):
            factors = [tensors[step.left], tensors[step.right]]
            if sliced:
                letters = self.order(kind, factors, result).replace(outer, "")
                block = self.serial(letters, factors, result)
            else:
                block = self.nest(kind, factors, result).lines
            lines += ["{", *(f"    {line}" for line in block), "}"]
        if not sliced:
            return Nest(name, lines)
        stack = [f"scalar {x.name}[{self.case.size(x.term)}];" for x in slices]
        return self.parallel(name, outer, stack + lines, self.case.best_order()[0])

    def nests(self) -> list[Nest]:
        """Those that differ."""
        nests = [self.nest(kind, self.inputs, self.output) for kind in ORDERS]
        nests += [self.stepwise(kind) for kind in ORDERS if self.between]
        return list({tuple(nest.lines): nest for nest in reversed(nests)}.values())[
            ::-1
        ]

    def source(self, nests: list[Nest]) -> str:
        """Defines `run0(data, calls, pilot)` and so on. `data` has the inputs, the intermediates
        and the output. A nest is a function apart from its parallel region, because the function
        that a compiler makes of a region forgets `restrict`."""
        parameters = [f"const scalar *restrict {x.name}" for x in self.inputs]
        parameters += [
            f"scalar *restrict {x.name}" for x in [*self.between, self.output]
        ]
        arguments = ", ".join(f"data[{i}]" for i in range(len(parameters)))
        region = f"#pragma omp parallel num_threads({self.threads})"
        lines = [f"/* {self.case.spec}, with the last index fastest. */"]
        lines.append(f"typedef {SCALARS[self.case.dtype.name]} scalar;")
        for i, nest in enumerate(nests):
            lines += [
                f"\n/* {nest.name} */",
                f"__attribute__((noinline)) void nest{i}({', '.join(parameters)}, int pilot)",
                "{",
                *(f"    {line}" for line in nest.lines),
                "}\n",
                f"void run{i}(void *const *data, int calls, int pilot)",
                "{",
                "    for (int call = 0; call < calls; call++) {",
                *([region] if self.threads > 1 else []),
                f"        nest{i}({arguments}, pilot);",
                "    }",
                "}",
            ]
        return "\n".join(lines) + "\n"


def leading(letters: str, wanted: str) -> str:
    """The longest start of `letters` that has only wanted ones."""
    return letters[: len(letters) - len(letters.lstrip(wanted))]
