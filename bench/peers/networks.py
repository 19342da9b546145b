"""Sliced tensor networks through cotengra, with NumPy and with Weft as its back end."""

import math
import time
from collections.abc import Callable
from typing import Any

import cotengra
import numpy as np
from race import let_threads_sleep

BACK_ENDS = ["numpy", "pyweft"]
# A lattice's sides and bond extent, its type, and the most elements of an intermediate.
NETWORKS = [
    ((6, 6), 10, "float64", 2**20),
    ((4, 4, 6), 2, "complex64", 2**19),
]


def sliced_tree(network: Any, most_elements: int) -> Any:
    """Every search here is seeded, so each run has the same tree."""
    search = cotengra.RandomGreedyOptimizer(max_repeats=64, seed=1, parallel=False)
    tree = search.search(network.inputs, network.output, network.size_dict)
    return tree.subtree_reconfigure(seed=1).slice(target_size=most_elements, seed=1)


def compare(rounds: int, say: Callable[[str], None]) -> None:
    say(
        "\nSliced networks through cotengra, on one contraction tree.\n\n"
        "| Network | Type | Slices | Multiply-adds | NumPy, s | Weft, s | Speed-up |\n"
        "|---|---|" + "--:|" * 5
    )
    generator = np.random.default_rng(1)
    for sides, bond, dtype, most_elements in NETWORKS:
        name = f"{' x '.join(map(str, sides))} lattice, bonds of {bond}"
        network = cotengra.utils.lattice_equation(sides, d_min=bond)
        tree = sliced_tree(network, most_elements)
        # Positive elements, scaled so that the value stays near 1, allow a close comparison.
        arrays = [
            (2 * generator.random(shape) / math.sqrt(math.prod(shape))).astype(dtype)
            for shape in network.shapes
        ]
        best, values = dict.fromkeys(BACK_ENDS, math.inf), []
        for back_end in BACK_ENDS * rounds:
            let_threads_sleep()
            began = time.perf_counter()
            values.append(tree.contract(arrays, backend=back_end))
            best[back_end] = min(best[back_end], time.perf_counter() - began)
        if not np.allclose(values, values[0], 1000 * np.finfo(dtype).eps, atol=0):
            raise ValueError(f"the values of the {name} differ: {values}")
        theirs, ours = best.values()
        say(
            f"| {name} | {dtype} | {tree.nslices} | {tree.contraction_cost():.1e} "
            f"| {theirs:.2f} | {ours:.2f} | {theirs / ours:.2f} |"
        )
