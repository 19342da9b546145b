"""The task graph of one contraction of Dask arrays.

A term is the product of one piece of each operand. Every block of the result is a sum of terms,
which a chain of tasks adds up, each to the total of the one before. Where the result has few
blocks, a sum is cut into several chains, whose totals are added in a binary tree. All of this
follows from the chunks, and nothing from the workers, so the order of every sum is fixed.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise, product
from typing import Any, TypeVar

import dask
import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.utils import parse_bytes

from ._dask_tasks import Piece, add_terms, add_totals, wait_for

Key = tuple[Any, ...]
Span = tuple[int, int]
# One range of indices for each label.
Box = dict[str, Span]
Item = TypeVar("Item")

# Sums are cut so that this many chains in all can run side by side.
LEAST_CHAINS = 16
# They are cut further, for a large cluster, while all totals together stay this many times smaller
# than the operands.
MOST_CHAINS, TOTALS_SMALLER = 256, 32
# Dask spends up to a millisecond on a task, in which Weft reads about this many bytes.
LEAST_TASK_BYTES = 4 * 2**20


def contract(
    subscripts: str,
    arrays: Sequence[da.Array],
    dtype: np.dtype[Any],
    split_every: int | None,
) -> da.Array:
    """The subscripts name the output, and have no ellipsis."""
    *terms, output = subscripts.replace("->", ",").split(",")
    spans = _common_spans(terms, arrays)
    _limit_blocks(spans, output, arrays, dtype)
    chunks = tuple(tuple(stop - start for start, stop in spans[x]) for x in output)
    name = "weft-" + tokenize(subscripts, *arrays, dtype, chunks, split_every)
    result = da.empty(tuple(map(sum, chunks)), chunks=chunks, dtype=dtype)

    summed = [label for label in spans if label not in output]
    boxes = [
        dict(zip(summed, box, strict=True))
        for box in product(*(spans[label] for label in summed))
    ]
    length = split_every or max(math.ceil(len(boxes) / _chains(arrays, result)), 2)
    per_task = _terms_per_task(arrays, result)
    chains = [_groups(chain, per_task) for chain in _groups(boxes, length)]
    in_step = len(boxes) > per_task and _should_keep_step(terms, output, arrays, result)

    graph = _Graph(name, subscripts, dtype, terms, arrays)
    for index in np.ndindex(*result.numblocks):
        free = {x: spans[x][i] for x, i in zip(output, index, strict=True)}
        # Blocks that differ in a label of both operands have no input in common.
        batch = [free[x][0] for x in output if all(x in term for term in terms)]
        totals = []
        for chain, steps in enumerate(chains):
            total = None
            for step, group in enumerate(steps):
                gate = (*batch, chain, step) if in_step else None
                place = (*index, chain, step)
                total = graph.add_step(place, total, [free | x for x in group], gate)
            totals.append(total)
        graph.finish_block(index, totals)
    layers = HighLevelGraph.from_collections(name, graph.tasks(), dependencies=arrays)
    return da.Array(layers, name, chunks, meta=result._meta)


class _Graph:
    def __init__(
        self,
        name: str,
        subscripts: str,
        dtype: np.dtype[Any],
        terms: Sequence[str],
        arrays: Sequence[da.Array],
    ) -> None:
        self.name = name
        self.add_terms = partial(add_terms, subscripts, dtype)
        self.operands = [_Operand(*pair) for pair in zip(terms, arrays, strict=True)]
        self.sums: dict[Key, tuple[Any, ...]] = {}
        self.gates: dict[Key, dict[Key, None]] = defaultdict(dict)

    def add_step(
        self, place: Key, total: Key | None, boxes: list[Box], gate: Key | None
    ) -> Key:
        """A task that adds these boxes' terms to a total.

        It waits for the blocks of all tasks with the same gate.
        """
        blocks: dict[Key, int] = {}
        terms: list[list[Piece]] = []
        for box in boxes:
            found = [operand.find(box) for operand in self.operands]
            terms.append([(blocks.setdefault(x, len(blocks)), at) for x, at in found])
        if gate is not None:
            gate = (f"gate-{self.name}", *gate)
            self.gates[gate].update(dict.fromkeys(blocks))
        key = (f"terms-{self.name}", *place)
        self.sums[key] = (partial(self.add_terms, terms), gate, total, *blocks)
        return key

    def finish_block(self, index: Key, totals: list[Any]) -> None:
        self.sums[(self.name, *index)] = self.sums.pop(self._add_pairwise(totals))

    def _add_pairwise(self, totals: list[Key]) -> Key:
        if len(totals) == 1:
            return totals[0]
        middle = len(totals) // 2
        key = (f"totals-{self.name}", *totals[middle][1:])
        halves = totals[:middle], totals[middle:]
        self.sums[key] = (add_totals, *map(self._add_pairwise, halves))
        return key

    def tasks(self) -> dict[Key, tuple[Any, ...]]:
        """A gate waits for an empty task on each block, so that no block has to travel to it."""
        tasks = dict(self.sums)
        signs: dict[Key, Key] = {}
        for gate, blocks in self.gates.items():
            for block in blocks:
                sign = signs.setdefault(block, (f"loaded-{self.name}", len(signs)))
                tasks[sign] = (wait_for, block)
            tasks[gate] = (wait_for, *(signs[block] for block in blocks))
        return tasks


class _Operand:
    def __init__(self, term: str, array: da.Array) -> None:
        self.term, self.name = term, array.name
        self.edges = [[0, *accumulate(chunks)] for chunks in array.chunks]

    def find(self, box: Box) -> tuple[Key, tuple[Any, ...]]:
        """The block that holds this operand's part of a box, and where in it that lies."""
        index, slices = [], []
        for label, edges in zip(self.term, self.edges, strict=True):
            start, stop = (0, 1) if edges[-1] == 1 else box[label]
            i = min(bisect_right(edges, start), len(edges) - 1) - 1
            index.append(i)
            slices.append(slice(start - edges[i], stop - edges[i]))
        return (self.name, *index), (*slices, ...)


def _common_spans(
    terms: Sequence[str], arrays: Sequence[da.Array]
) -> dict[str, list[Span]]:
    """Cuts each label wherever a chunk of any operand ends. Extents of 1 are broadcast."""
    edges: dict[str, set[int]] = {}
    for term, array in zip(terms, arrays, strict=True):
        for label, chunks in zip(term, array.chunks, strict=True):
            found = edges.setdefault(label, set())
            if sum(chunks) != 1:
                found.update([0, *accumulate(chunks)])
    return {
        label: list(pairwise(sorted(found or {0, 1}))) or [(0, 0)]
        for label, found in edges.items()
    }


def _limit_blocks(
    spans: dict[str, list[Span]],
    output: str,
    arrays: Sequence[da.Array],
    dtype: np.dtype[Any],
) -> None:
    """Halves the result's blocks while they exceed both Dask's chunk size and the operands'."""
    limit = max(
        parse_bytes(dask.config.get("array.chunk-size")) // dtype.itemsize,
        *(math.prod(array.chunksize) for array in arrays),
        1,
    )
    while True:
        widths = {x: max(stop - start for start, stop in spans[x]) for x in output}
        if math.prod(widths.values()) <= limit:
            return
        label = max(widths, key=widths.__getitem__)
        half = math.ceil(widths[label] / 2)
        spans[label] = [
            (middle, min(middle + half, stop))
            for start, stop in spans[label]
            for middle in range(start, stop, half)
        ]


def _chains(arrays: Sequence[da.Array], result: da.Array) -> int:
    """The number of chains for each block of the result."""
    affordable = sum(x.nbytes for x in arrays) // max(TOTALS_SMALLER * result.nbytes, 1)
    blocks = result.npartitions
    return max(min(affordable, MOST_CHAINS // blocks), LEAST_CHAINS // blocks, 1)


def _terms_per_task(arrays: Sequence[da.Array], result: da.Array) -> int:
    """A task makes a new total, which is repaid once its blocks are as large as that."""
    wanted = max(_block_bytes(result), LEAST_TASK_BYTES)
    return math.ceil(wanted / max(sum(map(_block_bytes, arrays)), 1))


def _should_keep_step(
    terms: Sequence[str], output: str, arrays: Sequence[da.Array], result: da.Array
) -> bool:
    """Whether the chains of different blocks should go through the sum together.

    Left alone, Dask finishes one chain after the other, and keeps every input that a later one
    needs: at least one whole operand. In step, it keeps the whole result instead.
    """
    shared = [
        array.nbytes
        for term, array in zip(terms, arrays, strict=True)
        if any(
            count > 1 and label not in term
            for label, count in zip(output, result.numblocks, strict=True)
        )
    ]
    return bool(shared) and result.nbytes <= min(shared)


def _block_bytes(array: da.Array) -> int:
    return int(math.prod(array.chunksize) * array.dtype.itemsize)


def _groups(items: list[Item], size: int) -> list[list[Item]]:
    return [items[first : first + size] for first in range(0, len(items), size)]
