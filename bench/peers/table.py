"""The results of a suite as Markdown: a row for each case, and summaries by family."""

import math
from statistics import geometric_mean

from cases import Case
from contenders import Contender
from limits import Limits
from race import LOSS, Comparison, Lineup, Result

BAD_LOSS = 0.7

Row = tuple[Case, Result]


def label(case: Case) -> str:
    return f"{case.number} {case.dtype.str[1:]} `{case.spec}`"


def line(cells: list[str], widths: list[int]) -> str:
    """A negative width is that of a column of text."""
    padded = (
        cell.ljust(-width) if width < 0 else cell.rjust(width)
        for cell, width in zip(cells, widths, strict=True)
    )
    return f"| {' | '.join(padded)} |"


def heading(titles: list[str], widths: list[int]) -> list[str]:
    rules = ["---" if width < 0 else "--:" for width in widths]
    return [line(titles, widths), line(rules, widths)]


class Table:
    """With limits it gives rates and shares of the roofline, and without them times."""

    def __init__(
        self, title: str, lineup: Lineup, cases: list[Case], limits: Limits | None
    ) -> None:
        self.lineup, self.limits = lineup, limits
        self.rows: list[Row] = []
        self.unit = "ns" if not limits else "GFLOP/s" if cases[0].flops else "GB/s"
        self.title = f"{title}, in {self.unit}. Ratios above 1 are in Weft's favour."
        numbers = [x.name for x in lineup.contenders]
        numbers += [x.title for x in lineup.comparisons]
        numbers += ["Roofline", "Weft, ms"] if limits else []
        texts = ["Best peer"] * bool(lineup.peers) + ["Extents"]
        self.widths = [-min(32, max(len(label(case)) for case in cases))]
        self.widths += [max(7, len(x)) for x in numbers] + [-18] * len(texts)
        self.heading = heading(["Case", *numbers, *texts], self.widths)
        print("", self.title, "", *self.heading, sep="\n")

    def figure(self, row: Row, contender: Contender) -> float | None:
        case, result = row
        if contender not in result or math.isinf(seconds := result[contender].best):
            return None
        if self.unit == "ns":
            return seconds * 1e9
        return (case.flops or case.bytes_moved) / seconds / 1e9

    def share(self, row: Row, contender: Contender) -> float:
        """Of the roofline, or NaN."""
        case, result = row
        if not self.limits or self.figure(row, contender) is None:
            return math.nan
        return self.limits.roofline(case) / result[contender].best

    def format(self, row: Row) -> str:
        case, result = row
        cells = [label(case)]
        for contender in self.lineup.contenders:
            missing = contender.too_slow if contender in result else "none"
            figure = self.figure(row, contender)
            cells.append(missing if figure is None else f"{figure:.1f}")
        ratios = [x.ratio(result) for x in self.lineup.comparisons]
        cells += [f"{ratio:.2f}" if ratio else "" for ratio in ratios]
        own = self.lineup.builds[0]
        if self.limits:
            cells += [f"{self.share(row, own):.0%}", f"{result[own].best * 1e3:.3f}"]
        if self.lineup.peers:
            best = Comparison("", own, self.lineup.peers).winner(result)
            cells.append(f"{best.contender.name}, {best.method.name}" if best else "")
        cells.append(" ".join(f"{x}={extent}" for x, extent in case.extents.items()))
        return line(cells, self.widths)

    def lines_of(self, index: int) -> list[str]:
        """A row, after the name of its family if it is the first of it."""
        family = self.rows[index][0].family
        lines = [self.format(self.rows[index])]
        if family and (index == 0 or self.rows[index - 1][0].family != family):
            blanks = [""] * (len(self.widths) - 1)
            lines.insert(0, line([f"**{family}**", *blanks], self.widths))
        return lines

    def add(self, case: Case, result: Result) -> None:
        self.rows.append((case, result))
        print(*self.lines_of(len(self.rows) - 1), sep="\n", flush=True)

    def families(self) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row[0].family, []).append(row)
        return {**groups, "all": self.rows} if len(groups) > 1 else {"all": self.rows}

    def summarise(self, comparison: Comparison) -> list[str]:
        titles = ["Family", "Cases", "Geometric mean", "Worst", "In case"]
        titles += [f"Below {LOSS}", f"Below {BAD_LOSS}"]
        widths = [-10, *map(len, titles[1:])]
        lines = []
        for family, rows in self.families().items():
            found = [(comparison.ratio(result), case.number) for case, result in rows]
            pairs = [(ratio, number) for ratio, number in found if ratio]
            if not pairs:
                continue
            ratios, (worst, number) = [ratio for ratio, _ in pairs], min(pairs)
            cells = [family, str(len(ratios)), f"{geometric_mean(ratios):.2f}"]
            cells += [f"{worst:.2f}", str(number)]
            cells += [str(sum(x < bar for x in ratios)) for bar in (LOSS, BAD_LOSS)]
            lines.append(line(cells, widths))
        return ["", f"{comparison.title}:", "", *heading(titles, widths), *lines]

    def summarise_rates(self) -> list[str]:
        """A contender that missed a case of a family has no mean there."""
        contenders = self.lineup.contenders
        titles = [
            "Family",
            *(x.name for x in contenders),
            "Roofline",
            "Worst",
            "In case",
        ]
        widths = [-10, *(max(7, len(title)) for title in titles[1:])]
        lines = [
            "",
            f"Geometric means in {self.unit}, and Weft's share of the roofline:",
        ]
        lines += ["", *heading(titles, widths)]
        for family, rows in self.families().items():
            cells = [family]
            for contender in contenders:
                figures = [self.figure(row, contender) or 0 for row in rows]
                cells.append(f"{geometric_mean(figures):.1f}" if all(figures) else "")
            shares = {row[0].number: self.share(row, contenders[0]) for row in rows}
            worst = min(shares, key=lambda number: shares[number])
            cells += [f"{geometric_mean(shares.values()):.0%}", f"{shares[worst]:.0%}"]
            lines.append(line([*cells, str(worst)], widths))
        return lines

    def finish(self) -> str:
        """Prints the summaries, and returns the whole report with the final limits."""
        lines = [text for x in self.lineup.comparisons for text in self.summarise(x)]
        if self.limits:
            lines += [*self.summarise_rates(), "", self.limits.describe()]
        print(*lines, sep="\n")
        versions = [f"- {x.name}: {x.describe()}" for x in self.lineup.contenders]
        rows = [text for i in range(len(self.rows)) for text in self.lines_of(i)]
        return "\n".join(
            [self.title, "", *self.heading, *rows, *lines, "", *versions, ""]
        )
