"""Draws docs/coverage.svg from the tables that benchmarks.whole_fisheries has published."""

import re
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from app.figures import style

DOCS = Path(__file__).parents[1] / "docs"
CLASSIC = {"Beverton-Holt": 1, "Length-converted catch curve": 2, "LB-SPR": 4}


def published(marker: str) -> list[list[str]]:
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    lines = re.search(rf"<!-- {marker} -->(.*?)<!-- end", page, re.S)[1].splitlines()
    return [line.strip("| ").split(" | ") for line in lines if line.startswith("|")][2:]


def last_percent(cell: str) -> float:
    return float(re.findall(r"([\d.]+)%", cell)[-1]) if "%" in cell else float("nan")


if __name__ == "__main__":
    dynamic, classic = published("dynamic"), published("classic")
    series = {"Dynamic catch curve": [last_percent(row[4]) for row in dynamic]}
    series |= {name: [last_percent(row[at]) for row in classic] for name, at in CLASSIC.items()}
    with mpl.rc_context(style.SETTINGS):
        figure = Figure((8, 6.5))
        axes, rows = figure.subplots(), range(len(dynamic))
        for (name, values), look in zip(series.items(), style.looks(), strict=False):
            own = {"markersize": 7} if name not in CLASSIC else {"mfc": "none", "markersize": 5}
            axes.plot(values, rows, label=name, **look | own | {"linestyle": ""})
        axes.axvline(95, color=style.GREY, lw=1, zorder=0)
        axes.set_yticks(rows, [row[0] for row in dynamic])
        axes.grid(axis="y", color=style.PALE, lw=0.4)
        axes.set(xlabel="95% intervals that hold the true Z (%)", ylim=(len(rows) - 0.5, -0.5))
        style.legend_below(figure, axes)
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(DOCS / "coverage.svg", metadata=unsigned)
