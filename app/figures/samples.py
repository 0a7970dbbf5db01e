"""Figures for the methods that work on one sample."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from app.estimators.arrays import Floats, row
from app.estimators.selectivity import logistic
from app.figures import style
from app.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, SKY
from app.figures.trials import axes_above_trials
from app.schemas.results import Estimate

FORMULAS = {
    "pauly": "Pauly",
    "rikhter_efanov": "Rikhter-Efanov",
    "alagaraja_1_percent": "Alagaraja, 1%",
    "alagaraja_0_1_percent": "Alagaraja, 0.1%",
    "hoenig": "Hoenig",
    "then_max_age": "Then, longevity",
    "then_growth": "Then, growth",
    "hamel_cope_max_age": "Hamel-Cope, longevity",
    "hamel_cope_k": "Hamel-Cope, K",
}


def _bars(axes: Axes, result: Estimate) -> Floats:
    x, observed, fitted, used = style.fit_of(result)
    edges = style.class_edges(result, x)
    usual = (result.used.class_width or 1) / np.diff(edges)
    observed, fitted = observed * usual, fitted * usual
    axes.stairs(observed * used, edges, fill=True, color=SKY, label="Used")
    if (observed[~used] > 0).any():
        axes.stairs(
            observed * ~used,
            edges,
            fc="white",
            ec=GREY,
            lw=0.6,
            hatch="////",
            fill=True,
            label="Not used",
        )
    axes.plot(x, fitted, color=INK, lw=1.5, label="Fitted" if np.isfinite(fitted).any() else None)
    per_class = (
        f" per {result.used.class_width:g} {result.unit}" if result.used.class_limits else ""
    )
    axes.set_ylabel(f"Fish{per_class}")
    if result.used.plus_group_from is not None:
        axes.annotate(
            "+", (x[-1], observed[-1]), xytext=(0, 3), textcoords="offset points", ha="center"
        )
    return x


def mean_length(figure: Figure, result: Estimate) -> None:
    axes, used = axes_above_trials(figure, result), result.used
    if result.fit:
        _bars(axes, result)
    else:
        figure.set_figheight(2.2)
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
    marks = (
        ("Lc", used.lc, BLUE, "--"),
        ("L50", used.l50, BLUE, "--"),
        ("Mean", used.mean_length, ORANGE, "-"),
        ("Lλ", used.l_upper, GREEN, "-."),
        ("L∞", used.linf, INK, ":"),
    )
    for name, length, colour, dash in marks:
        if length is not None:
            axes.axvline(length, color=colour, ls=dash, lw=1.6, label=f"{name} {length:.4g}")
    axes.set(xlabel=f"Length ({result.unit})", title=style.headline(result, z="Z"))
    style.legend_below(figure, axes)


def lbspr(figure: Figure, result: Estimate) -> None:
    axes = figure.subplots()
    x = _bars(axes, result)
    lengths = np.linspace(0, x[-1], 200)
    l50, l95 = (row(result.estimates[name].value) for name in ("l50", "l95"))
    right = axes.twinx()
    right.plot(lengths, logistic(lengths, l50, l95), color=ORANGE, ls="--")
    right.set(ylabel="Share selected", ylim=(0, 1.03))
    right.spines["right"].set_visible(True)
    axes.plot([], [], color=ORANGE, ls="--", label="Selectivity")
    axes.set(xlabel=f"Length ({result.unit})", title=style.headline(result, z="Z", spr="SPR"))
    style.legend_below(figure, axes)


def _line(figure: Figure, result: Estimate, x_label: str, y_label: str, title: str = "") -> Axes:
    axes = axes_above_trials(figure, result)
    x, observed, fitted, used = style.fit_of(result)
    style.scatter(axes, x, observed, used)
    inside = (x >= x[used].min()) & (x <= x[used & np.isfinite(observed)].max())
    axes.plot(x[inside], fitted[inside], color=ORANGE, lw=1.8, label="Fitted", zorder=1)
    # The line runs on, faintly, over the points that were not used; those set the limits.
    limits = axes.get_xlim(), axes.get_ylim()
    axes.plot(x, fitted, color=ORANGE, lw=0.8, ls=":", zorder=1)
    axes.set(xlim=limits[0], ylim=limits[1], xlabel=x_label, ylabel=y_label)
    axes.set_title(title or style.headline(result, z="Z"))
    style.legend_below(figure, axes)
    return axes


def length_catch_curve(figure: Figure, result: Estimate) -> None:
    _line(figure, result, "Age from length (years)", "ln(catch per year of age)")


def jones_van_zalinge(figure: Figure, result: Estimate) -> None:
    _line(figure, result, f"ln(L∞ − L), lengths in {result.unit}", "ln(catch from L up)")


def age_catch_curve(figure: Figure, result: Estimate) -> None:
    cumulated = result.used.fit == "cumulated"
    _line(
        figure,
        result,
        "Age (years)",
        "ln(catch from that age up)" if cumulated else "ln(catch per year of age)",
    )


def cpue_ratio(figure: Figure, result: Estimate) -> None:
    _line(figure, result, "Age (years)", "ln(catch rate)")


def seasonal_catch_curve(figure: Figure, result: Estimate) -> None:
    _line(figure, result, "Age since reaching Lc (years)", "ln(catch in a quarter-year of age)")


def powell_wetherall(figure: Figure, result: Estimate) -> None:
    unit, linf = result.unit, result.estimates["linf"].value
    rate = {"z": "Z"} if "z" in result.estimates else {"z_over_k": "Z/K"}
    axes = _line(
        figure,
        result,
        f"Cut-off L′ ({unit})",
        f"Mean length above L′, less L′ ({unit})",
        style.headline(result, **rate),
    )
    x, _, fitted, used = style.fit_of(result)
    axes.plot([x[used][-1], linf], [fitted[used][-1], 0], color=ORANGE, lw=0.8, ls=":")
    axes.plot(linf, 0, "D", color=INK, clip_on=False)
    axes.annotate(
        f"L∞ {linf:.4g}", (linf, 0), xytext=(0, 12), textcoords="offset points", ha="center"
    )
    axes.set(xlim=(None, max(linf, x[-1]) * 1.06), ylim=(0, None))


def z_on_effort(figure: Figure, result: Estimate) -> None:
    m, q = (result.estimates[name] for name in ("m", "q"))
    title = f"q = {q.value:.3g},  {style.headline(result, m='M')}"
    axes = _line(figure, result, "Effort (as given)", f"Z {style.PER_YEAR}", title)
    most = axes.get_xlim()[1]
    axes.plot([0, most], [m.value, m.value + q.value * most], color=ORANGE, lw=0.8, ls=":")
    axes.axhline(m.value, color=PALE, zorder=0)
    axes.annotate("M", (most, m.value), xytext=(-4, 4), textcoords="offset points", ha="right")
    axes.set(xlim=(0, most), ylim=(min(0, 1.1 * m.value), None))


def hoenig(figure: Figure, result: Estimate) -> None:
    axes, (ages, own, curve, _) = figure.subplots(), style.fit_of(result)
    axes.plot(ages, curve, color=ORANGE, label="Hoenig's formula")
    axes.plot(ages, own, "o", color=BLUE, label="This stock")
    axes.set(xlabel="Oldest age (years)", ylabel=f"Z {style.PER_YEAR}", ylim=(0, None))
    axes.set_title(style.headline(result, z="Z"))
    style.legend_below(figure, axes)


def natural_mortality(figure: Figure, result: Estimate) -> None:
    axes, names = figure.subplots(), list(result.estimates)[::-1]
    values, lower, upper = style.bounds([result.estimates[name] for name in names])
    axes.hlines(range(len(names)), lower, upper, color=BLUE)
    axes.plot(values, range(len(names)), "o", color=BLUE)
    axes.set_yticks(range(len(names)), [FORMULAS[name] for name in names])
    axes.grid(axis="y", color=PALE, lw=0.5)
    axes.set(
        xlim=(0, None),
        xlabel=f"M {style.PER_YEAR}",
        title="M by formula, with intervals where known",
    )
