"""The results as a Markdown table and a chart."""

import math
from pathlib import Path
from statistics import geometric_mean

from cases import Case
from contenders import Contender
from matplotlib.figure import Figure


class Table:
    """Weft is the first contender. `rates` are the peak, read, copy and streaming rates."""

    def __init__(
        self, name: str, contenders: list[Contender], rates: list[float]
    ) -> None:
        self.name = name
        self.names = [contender.name for contender in contenders]
        self.rates = rates
        self.lines: list[str] = []
        self.labels: list[str] = []
        self.shares: list[list[float]] = []
        self.ratios: list[float] = []
        self.speeds: list[list[float]] = []
        print(f"\n{name}, in GFLOP/s")
        self.write("Case", [*self.names, "/ best peer", "Roofline"])
        self.write("---", ["--:"] * (len(self.names) + 2))

    def write(self, first: str, cells: list[str]) -> None:
        self.lines.append(
            f"| {first:24} | " + " | ".join(f"{cell:>7}" for cell in cells) + " |"
        )
        print(self.lines[-1], flush=True)

    def roofline(self, case: Case) -> float:
        """As in bench/limits.c."""
        peak, read, *copy = self.rates
        a, b, c = (case.size(term) * case.dtype.itemsize for term in case.terms)
        writing = (a + b + c) / max(copy) if 16 * c > a + b else 0
        return max(case.flops / peak, (a + b) / read, writing)

    def add(self, case: Case, times: list[float | None]) -> None:
        speeds = [case.flops / time / 1e9 if time else 0 for time in times]
        cells = [
            "none"
            if time is None
            else "stopped"
            if math.isinf(time)
            else f"{speed:.1f}"
            for time, speed in zip(times, speeds, strict=True)
        ]
        self.speeds.append(speeds)
        self.labels.append(f"{case.number} {case.spec}")
        self.shares.append(
            [speed * 1e9 / case.flops * self.roofline(case) for speed in speeds]
        )
        self.ratios.append(speeds[0] / max(speeds[1:]) if any(speeds[1:]) else math.inf)
        summary = [f"{self.ratios[-1]:.2f}", f"{self.shares[-1][0]:.0%}"]
        self.write(f"{case.number} `{case.spec}`", cells + summary)

    def finish(self, folder: Path, title: str) -> None:
        columns = zip(*self.speeds, strict=True)
        means = [
            f"{geometric_mean(column):.1f}" if all(column) else "" for column in columns
        ]
        own = [shares[0] for shares in self.shares]
        summary = [f"{geometric_mean(self.ratios):.2f}", f"{geometric_mean(own):.0%}"]
        self.write("Geometric mean", means + summary)
        self.write(
            "Worst", [""] * len(means) + [f"{min(self.ratios):.2f}", f"{min(own):.0%}"]
        )
        (folder / f"{self.name}.md").write_text("\n".join(self.lines) + "\n")
        self.draw(folder / f"{self.name}.png", title)
        print(f"The table and the chart are {folder / self.name}.md and .png.")

    def draw(self, path: Path, title: str) -> None:
        figure = Figure(figsize=(9, 4.6), dpi=100, layout="constrained")
        axes = figure.subplots()
        places = range(len(self.labels))
        columns = [
            [100 * x or math.nan for x in column]
            for column in zip(*self.shares, strict=True)
        ]
        shown: list[object] = [
            axes.bar(places, columns[0], 0.7, color="#9ecae1", label=self.names[0])
        ]
        for name, column, style in zip(
            self.names[1:], columns[1:], ["oC3", "sC2", "^C4", "xk"], strict=False
        ):
            shown += axes.plot(places, column, style, markersize=5, label=name)
        axes.set_xticks(
            places, self.labels, rotation=55, ha="right", rotation_mode="anchor"
        )
        axes.tick_params(axis="x", labelsize=8)
        axes.set(
            ylabel="% of the roofline", title=title, ylim=(0, max(100, *columns[0]) + 2)
        )
        axes.spines[["top", "right"]].set_visible(False)
        figure.legend(handles=shown, loc="outside right upper", frameon=False)
        figure.savefig(path)
