"""The tensors, ranks and starts on which the decompositions are compared."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[np.float64]]


def packaged(loader: str) -> Array:
    """A data set inside the tensorly package, in the layout that it comes in."""
    from tensorly import datasets

    return np.asarray(getattr(datasets, loader)().tensor, np.float64)


def synthetic() -> Array:
    """Rank 20 plus about 10% noise, made slice by slice so that it needs no second copy."""
    random = np.random.default_rng(1)
    first, second, third = random.normal(size=(3, 400, 20))
    tensor = np.empty((400, 400, 400))
    for row, matrix in zip(first, tensor, strict=True):
        random.standard_normal(out=matrix)
        matrix *= 0.45
        matrix += (second * row) @ third.T
    return tensor


@dataclass
class Data:
    load: Callable[[], Array]
    ranks: dict[str, tuple[int, ...]]  # by method
    sweeps: int


# Beyond ten sweeps Weft's CP extrapolates, and so no longer takes the steps that the peers do.
DATA = {
    "pines": Data(
        lambda: packaged("load_indian_pines"), {"tucker": (20, 20, 10), "cp": (8,)}, 10
    ),
    "covid": Data(
        lambda: packaged("load_covid19_serology"), {"tucker": (6, 4, 4), "cp": (6,)}, 10
    ),
    "kinetic": Data(
        lambda: packaged("load_kinetic"), {"tucker": (4, 4, 4, 4), "cp": (4,)}, 10
    ),
    "synthetic": Data(synthetic, {"tucker": (20, 20, 20), "cp": (20,)}, 5),
}


@dataclass
class Case:
    method: str
    tensor: Array
    ranks: tuple[int, ...]
    sweeps: int

    def start(self) -> list[Array]:
        """Random factors, the same on every call. Those for Tucker are orthonormal."""
        random = np.random.default_rng(2)
        ranks = np.broadcast_to(self.ranks, self.tensor.ndim)
        factors = [
            random.random(shape) for shape in zip(self.tensor.shape, ranks, strict=True)
        ]
        if self.method == "tucker":
            factors = [np.linalg.qr(factor)[0].astype(np.float64) for factor in factors]
        return factors

    def error(self, middle: Array, factors: list[Array]) -> float:
        """The relative error of a model, from its residual, by one rule for every contender."""
        order = self.tensor.ndim
        components = (
            list(range(order, 2 * order))
            if self.method == "tucker"
            else [order] * order
        )
        step = max(1, len(self.tensor) * 2**21 // self.tensor.size)
        squares = 0.0
        for first in range(0, len(self.tensor), step):
            operands: list[Any] = [middle, components[: middle.ndim]]
            for mode, factor in enumerate(
                [factors[0][first : first + step], *factors[1:]]
            ):
                operands += [factor, [mode, components[mode]]]
            model = np.einsum(*operands, list(range(order)), optimize=("greedy", 2**26))
            model -= self.tensor[first : first + step]
            squares += float(np.linalg.norm(model)) ** 2
        return float(squares**0.5 / np.linalg.norm(self.tensor))
