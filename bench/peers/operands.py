"""The memory that all contenders share, and the check of what they write there."""

import math
import mmap
from dataclasses import dataclass

import numpy as np
from cases import Array, Case

HUGE_PAGE = 2 << 20

# An unaligned operand begins this far past a page, as malloc's large blocks do.
MISALIGNMENT = 16

# Operands that began at one offset of a huge page would compete for the same sets of every cache.
STAGGER = 17 * 4096


@dataclass
class Operands:
    """`arrays` are the inputs and then the output. The rest is touched room: a flat copy's worth
    for each of them, and the intermediates of a chain's best order."""

    arrays: list[Array]
    scratch: list[Array]
    intermediates: list[Array]

    def first_order(self, case: Case) -> list[Array]:
        """The arrays that go with `case.in_order(last=False)`."""
        return [array.T if case.last_order else array for array in self.arrays]


def terms_to_store(case: Case) -> list[str]:
    return case.terms * 2 + [step.term for step in case.best_order()[1][:-1]]


def room_for(case: Case, term: str) -> int:
    return -(-(case.bytes(term) + MISALIGNMENT) // HUGE_PAGE) * HUGE_PAGE + STAGGER


class Arena:
    """Touched memory that is large enough for any one of the cases."""

    def __init__(self, cases: list[Case]) -> None:
        size = max(sum(room_for(c, term) for term in terms_to_store(c)) for c in cases)
        flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
        memory = mmap.mmap(-1, size + HUGE_PAGE, flags=flags)
        memory.madvise(mmap.MADV_HUGEPAGE)
        whole = np.frombuffer(memory, np.uint8)
        self.bytes = whole[-whole.ctypes.data % HUGE_PAGE :][:size]
        self.bytes.fill(0)

    def lay_out(self, case: Case) -> Operands:
        flat, shaped, start = [], [], 0 if case.aligned else MISALIGNMENT
        for term in terms_to_store(case):
            flat.append(self.bytes[start:][: case.bytes(term)].view(case.dtype))
            shape = case.shape(term)
            shaped.append(
                flat[-1].reshape(shape, order="C" if case.last_order else "F")
            )
            start += room_for(case, term)
        count = len(case.terms)
        random = np.random.default_rng(case.number)
        for array in flat[: count - 1]:
            parts = array.view(array.real.dtype)
            random.random(dtype=parts.dtype, out=parts)
            parts -= 0.5
        flat[count - 1].fill(0)
        if case.same:
            shaped[1] = shaped[0]
        return Operands(shaped[:count], flat[count : 2 * count], shaped[2 * count :])


class Samples:
    """The first and the last element of the output and some others, by plain sums in double."""

    def __init__(self, case: Case, arrays: list[Array]) -> None:
        random = np.random.default_rng(1)
        shape, terms = case.shape(case.output), case.size(case.summed)
        places = [tuple(0 for _ in shape), tuple(extent - 1 for extent in shape)]
        for _ in range(3 if terms > 10**6 else 24):
            places.append(tuple(int(random.integers(extent)) for extent in shape))
        summed = ["".join(x for x in t if x in case.summed) for t in case.inputs]
        spec, wide = ",".join(summed) + "->", np.result_type(case.dtype, np.float64)
        self.output = arrays[-1]
        self.expected: dict[tuple[int, ...], complex] = {}
        for place in places:
            index = dict(zip(case.output, place, strict=True))
            slices = [
                array[tuple(index.get(x, slice(None)) for x in term)]
                for array, term in zip(arrays, case.inputs, strict=False)
            ]
            self.expected[place] = complex(np.einsum(spec, *slices, dtype=wide))
        self.tolerance = 3000 * float(np.finfo(case.dtype).eps)
        # The usual size of a sum, since the inputs have a standard deviation of 0.29.
        self.scale = math.sqrt(terms) * 0.29 ** len(case.inputs)

    def spoil(self) -> None:
        for index in self.expected:
            self.output[index] = 1e30

    def agree(self) -> bool:
        return all(
            abs(complex(self.output[i]) - x) <= self.tolerance * (self.scale + abs(x))
            for i, x in self.expected.items()
        )
