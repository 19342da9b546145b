"""Draws each case's share of the roofline: bars for Weft, and points for the others."""

import math
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure
from table import Table

STYLES = ["oC3", "sC2", "DC1", "^C4", "xk", "+C5"]


def draw(table: Table, title: str, path: Path) -> None:
    places = range(len(table.rows))
    width = max(9, 2 + len(places) / 6)
    figure = Figure(figsize=(width, 4.6), dpi=100, layout="constrained")
    axes = figure.subplots()
    own, *others = table.lineup.contenders
    shares = {
        contender: [100 * table.share(row, contender) for row in table.rows]
        for contender in table.lineup.contenders
    }
    shown: list[object] = [
        axes.bar(places, shares[own], 0.7, color="#9ecae1", label=own.name)
    ]
    for other, style in zip(others, cycle(STYLES)):
        if not all(map(math.isnan, shares[other])):
            shown += axes.plot(
                places, shares[other], style, markersize=5, label=other.name
            )
    labels = [f"{case.number} {case.spec}" for case, _ in table.rows]
    labels = [text if len(text) <= 26 else text[:25] + "…" for text in labels]
    axes.set_xticks(places, labels, rotation=55, ha="right", rotation_mode="anchor")
    axes.tick_params(axis="x", labelsize=8)
    top = max(100, *(x for column in shares.values() for x in column if x > 0))
    axes.set(ylabel="% of the roofline", title=title, ylim=(0, top + 2))
    axes.set_xlim(-1, len(places))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(handles=shown, loc="outside right upper", frameon=False)
    figure.savefig(path)
