"""Races Weft and TensorLy to a fit of real data: with gaps, non-negative, and as a tensor train.

TensorLy runs with its defaults. Weft gets the fewest starts, and then the fewest sweeps, with which
its error is no worse. The time to its own end, from as many starts, is shown beside that.
"""

import ctypes
import math
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from contenders import integers
from decomposers import Options, WeftDecomp
from decomposition_cases import Array, packaged

EVERY_MODE = -1
MOST_STARTS = 8
ROUNDING = 1e-9
PAUSE = 0.15
HEADER = (
    "| Data | Method | TensorLy, ms | Its error | Weft, ms | Starts | Sweeps | Error | Speed-up "
    "| Weft to the end, ms | Error |\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
)

# Times only itself, and returns what makes the tensor that its model stands for.
Fit = Callable[[], Callable[[], Array]]


@dataclass
class Problem:
    name: str
    tensor: Array  # with zeros in its gaps
    ranks: tuple[int, ...]  # one for CP, and one for each bond of a train
    observed: Any = None
    nonnegative: bool = False

    @property
    def method(self) -> str:
        if len(self.ranks) > 1:
            return f"train, ranks {','.join(map(str, self.ranks))}"
        kind = "non-negative CP" if self.nonnegative else "CP with gaps"
        return f"{kind}, rank {self.ranks[0]}"

    def error(self, model: Array) -> float:
        residual = model - self.tensor
        if self.observed is not None:
            residual *= self.observed
        return float(np.linalg.norm(residual) / np.linalg.norm(self.tensor))


def problems() -> list[Problem]:
    from tensorly import datasets

    il2, pines = packaged("load_IL2data"), packaged("load_indian_pines")
    kinetic = datasets.load_kinetic()
    measured = np.logical_not(kinetic.missing_values_position)
    return [
        Problem("IL-2", np.nan_to_num(il2), (3,), np.isfinite(il2)),
        Problem("kinetic", np.where(measured, kinetic.tensor, 0), (4,), measured),
        Problem("pines", pines, (8,), nonnegative=True),
        Problem("pines", pines, (40, 20)),
    ]


def fit_by_tensorly(problem: Problem) -> Fit:
    from tensorly import decomposition

    tensor = np.ascontiguousarray(problem.tensor)

    def fit() -> Callable[[], Array]:
        rank = problem.ranks[0]
        if len(problem.ranks) > 1:
            model = decomposition.tensor_train(tensor, [1, *problem.ranks, 1])
        elif problem.nonnegative:
            model = decomposition.non_negative_parafac_hals(
                tensor, rank, random_state=0
            )
        else:
            model = decomposition.parafac(
                tensor, rank, mask=problem.observed, random_state=0
            )
        expand: Callable[[], Array] = model.to_tensor
        return expand

    return fit


def call(weft: WeftDecomp, name: str, *arguments: Any) -> None:
    weft.weft.check(getattr(weft.decomp, f"weft_{name}")(*arguments))


def train_by_weft(weft: WeftDecomp, problem: Problem) -> Callable[[], Array]:
    import tensorly

    bonds = (1, *problem.ranks, 1)
    shapes = zip(bonds, problem.tensor.shape, bonds[1:], strict=False)
    cores = [np.empty(shape) for shape in shapes]
    with weft.wrapped(problem.tensor, *cores) as (a, *results):
        listed = (ctypes.c_void_p * len(results))(*results)
        ranks, no_limit = integers(problem.ranks), ctypes.c_double(0)
        call(weft, "tt", weft.weft.context, a, ranks, no_limit, None, listed, None)
    return lambda: np.asarray(tensorly.tt_to_tensor(cores))


def cp_by_weft(
    weft: WeftDecomp, problem: Problem, starts: int, sweeps: int
) -> Callable[[], Array]:
    import tensorly

    rank, settings = problem.ranks[0], ctypes.c_void_p()
    weights = np.empty(rank)
    factors = [np.empty((extent, rank)) for extent in problem.tensor.shape]
    masks = [] if problem.observed is None else [problem.observed]
    call(weft, "decomp_settings_create", ctypes.byref(settings))
    call(weft, "decomp_set_starts", settings, starts)
    with weft.wrapped(problem.tensor, weights, *factors, *masks) as (a, middle, *rest):
        if masks:
            call(weft, "decomp_set_missing", settings, False, rest.pop())
        if problem.nonnegative:
            call(weft, "decomp_set_nonnegative", settings, EVERY_MODE, None)
        options = ctypes.byref(Options(sweeps=sweeps))
        results = ctypes.byref(middle), (ctypes.c_void_p * len(rest))(*rest), None
        context = weft.weft.context
        call(
            weft,
            "cp_with",
            context,
            a,
            ctypes.c_int64(rank),
            options,
            settings,
            *results,
        )
    weft.decomp.weft_decomp_settings_free(settings)
    return lambda: np.asarray(tensorly.cp_to_tensor((weights, factors)))


def fit_by_weft(weft: WeftDecomp, problem: Problem, starts: int, sweeps: int) -> Fit:
    if len(problem.ranks) > 1:
        return lambda: train_by_weft(weft, problem)
    return lambda: cp_by_weft(weft, problem, starts, sweeps)


def measure(problem: Problem, fit: Fit, rounds: int) -> tuple[float, float]:
    """The best time and the error."""
    best = math.inf
    for _ in range(rounds):
        time.sleep(PAUSE)
        began = time.perf_counter()
        expand = fit()
        best = min(best, time.perf_counter() - began)
    return best, problem.error(expand())


def starts_to_reach(weft: WeftDecomp, problem: Problem, error: float) -> int:
    """More than 1 if the default start ends at a worse local optimum."""
    for starts in range(1, MOST_STARTS):
        if problem.error(fit_by_weft(weft, problem, starts, 0)()()) <= error + ROUNDING:
            return starts
    return MOST_STARTS


def sweeps_to_reach(
    weft: WeftDecomp, problem: Problem, starts: int, error: float
) -> int:
    """0, for Weft's defaults, if no number is enough. A train has no sweeps."""
    sweeps = 1
    while len(problem.ranks) == 1 and sweeps < 500:
        if problem.error(fit_by_weft(weft, problem, starts, sweeps)()()) <= error:
            return sweeps
        sweeps += 1 + sweeps // 8
    return 0


def compare(weft: WeftDecomp, rounds: int, say: Callable[[str], None]) -> bool:
    """Whether Weft's error was nowhere worse, beyond rounding."""
    say(f"\nFits of real data, from each library's own start\n\n{HEADER}")
    ratios, final_ratios, no_worse = [], [], True
    for problem in problems():
        theirs = measure(problem, fit_by_tensorly(problem), rounds)
        starts = starts_to_reach(weft, problem, theirs[1])
        sweeps = sweeps_to_reach(weft, problem, starts, theirs[1])
        ours = measure(problem, fit_by_weft(weft, problem, starts, sweeps), rounds)
        final = measure(problem, fit_by_weft(weft, problem, starts, 0), rounds)
        ratios.append(theirs[0] / ours[0])
        final_ratios.append(theirs[0] / final[0])
        no_worse &= max(ours[1], final[1]) <= theirs[1] + ROUNDING
        say(
            f"| {problem.name} | {problem.method} | {theirs[0] * 1e3:.1f} | {theirs[1]:.6f} "
            f"| {ours[0] * 1e3:.1f} | {starts} | {sweeps or ''} | {ours[1]:.6f} "
            f"| {ratios[-1]:.1f} | {final[0] * 1e3:.1f} | {final[1]:.6f} |"
        )
    say(
        f"\nSpeed-up to TensorLy's error, geometric mean: {statistics.geometric_mean(ratios):.1f}. "
        f"With Weft run to its own end: {statistics.geometric_mean(final_ratios):.1f}."
    )
    return no_worse
