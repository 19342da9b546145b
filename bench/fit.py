"""Fits the costs of lib/machine/table.h to measured times.

Usage: python3 bench/fit.py [--write] [--new NAME,...] COUNTS.csv...

The files come from `make bench BENCH='--regret --counts COUNTS.csv'`. This prints each cost before
and after, and with --write puts the new ones in the table's usual column. It needs NumPy and SciPy.
"""

import argparse
import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

TABLE = Path(__file__).parent.parent / "lib/machine/table.h"
ROW = r"X\((\w+), ([\d.]+)[,)]"

# Choosing needs only the ratios within a product, so an error that all its candidates share counts
# for less. A cost that the data say little about stays near its old value.
SHARED_WEIGHT = 0.3
PRIOR_WEIGHT = 0.25

# The old costs carry what was measured on other CPUs, so runs on a single one should move them little.
HOLDING_WEIGHT = 4.0

Array = NDArray[np.float64]


@dataclass
class Runs:
    names: list[str]  # of the kinds of work
    counts: Array  # a row for each candidate
    products: NDArray[np.int64]
    nanoseconds: Array
    threads: Array


def read_runs(paths: list[Path]) -> Runs:
    rows: list[list[str]] = []
    keys: list[str] = []
    for path in paths:
        with path.open() as stream:
            header, *body = csv.reader(stream)
        rows += body
        keys += [f"{path}:{row[0]}" for row in body]
    numbers = np.array([row[2:] for row in rows], dtype=float)
    products = np.unique(keys, return_inverse=True)[1]
    return Runs(
        header[4:], numbers[:, 2:], products, numbers[:, 1] * 1e9, numbers[:, 0]
    )


def one_core(runs: Runs, values: Array, first_traffic: int, clock: float) -> Array:
    """What weft_work_time gives. The last value is `exposed`."""
    cycles = runs.counts * values[:-1]
    core, traffic = cycles[:, :first_traffic].sum(1), cycles[:, first_traffic:].sum(1)
    time: Array = (
        np.maximum(core, traffic) + values[-1] * np.minimum(core, traffic)
    ) / clock
    return time


def regret(runs: Runs, prices: Array) -> str:
    ratios = []
    for product in np.unique(runs.products):
        times = runs.nanoseconds[runs.products == product]
        ratios.append(times[prices[runs.products == product].argmin()] / times.min())
    mean, bad = np.exp(np.log(ratios).mean()), (np.array(ratios) > 1.25).sum()
    return f"mean {mean:.3f}, {bad} of {len(ratios)} above 1.25"


def soften(errors: Array) -> Array:
    """Their squares grow only linearly beyond 0.15, so that a disturbed run counts for little."""
    soft: Array = errors * np.sqrt(2 / (1 + np.sqrt(1 + (errors / 0.15) ** 2)))
    return soft


def fit(
    runs: Runs, old: Array, priors: Array, first_traffic: int, clock: float
) -> Array:
    best = np.full(runs.products.max() + 1, np.inf)
    np.minimum.at(best, runs.products, runs.nanoseconds)
    weights = (
        best[runs.products] / runs.nanoseconds
    )  # far slower candidates hardly matter
    totals = np.bincount(runs.products, weights)

    def residuals(logarithms: Array) -> Array:
        times = one_core(runs, np.exp(logarithms), first_traffic, clock) / runs.threads
        errors = np.log(times / runs.nanoseconds)
        shared = np.bincount(runs.products, weights * errors) / totals
        own = (errors - shared[runs.products]) * np.sqrt(weights)
        prior = priors * (logarithms - np.log(old))
        return np.concatenate([soften(own), soften(SHARED_WEIGHT * shared), prior])

    found: Array = least_squares(residuals, np.log(old)).x
    return np.array([max(float(f"{value:.3g}"), 0.001) for value in np.exp(found)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Fits the machine's costs to measured times."
    )
    parser.add_argument("--write", action="store_true", help="update the table")
    parser.add_argument(
        "--new",
        metavar="NAME,...",
        help="fit these costs freely, and hold the others close to their values",
    )
    parser.add_argument("counts", nargs="+", type=Path)
    arguments = parser.parse_args()
    runs = read_runs(arguments.counts)
    text = TABLE.read_text()
    table = dict(re.findall(ROW, text))
    names = [*runs.names, "exposed"]
    traffic = re.findall(ROW, text[text.index("define WEFT_MACHINE_TRAFFIC") :])
    first_traffic, clock = names.index(traffic[0][0]), float(table["clock"])
    old = np.array([float(table[name]) for name in names])
    free = arguments.new.split(",") if arguments.new else names
    if unknown := sorted(set(free) - set(names)):
        parser.error(f"there is no cost {unknown[0]}")
    priors = np.where(np.isin(names, free), PRIOR_WEIGHT, HOLDING_WEIGHT)
    new = fit(runs, old, priors, first_traffic, clock)
    for name, before, after in zip(names, old, new, strict=True):
        print(f"{name:20} {before:8g} {after:8g}")
        text = text.replace(f"X({name}, {table[name]}", f"X({name}, {after:g}")
    for when, values in (("before", old), ("after", new)):
        prices = one_core(runs, values, first_traffic, clock)
        print(f"Regret on these runs {when}: {regret(runs, prices)}")
    if arguments.write:
        TABLE.write_text(text)


if __name__ == "__main__":
    main()
