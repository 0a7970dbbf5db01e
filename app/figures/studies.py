"""Figures for the studies."""

import numpy as np
from matplotlib.figure import Figure

from app.figures import style
from app.figures.style import BLUE, GREY, ORANGE, PALE
from app.schemas.methods.studies import (
    CohortStudy,
    MonteCarloStudy,
    SensitivityStudy,
    TransitionBiasStudy,
    TruncationBiasStudy,
)

SYMBOLS = {"k": "K", "linf": "L∞", "lc": "Lc", "l_upper": "Lλ", "mean_length": "Mean length"}
CURVES_SHOWN = 7
LARGEST_CHANGE_SHOWN = 200


def cohort(figure: Figure, result: CohortStudy) -> None:
    axes = figure.subplots()
    ages, alive, caught = [np.zeros(1)], [np.array([result.recruits])], [np.zeros(1)]
    for period in result.periods:
        years = np.linspace(0, period.end - period.start, max(2, 200 // len(result.periods)))
        left = alive[-1][-1] * np.exp(-period.z * years)
        ages.append(period.start + years)
        caught.append(caught[-1][-1] + period.exploitation_rate * (left[0] - left))
        alive.append(left)
    axes.vlines([p.start for p in result.periods[1:]], 0, result.recruits, color=PALE, lw=0.8)
    axes.plot(np.concatenate(ages), np.concatenate(alive), color=BLUE, label="Survivors")
    axes.plot(
        np.concatenate(ages), np.concatenate(caught), "--", color=ORANGE, label="Catch so far"
    )
    axes.set(xlabel="Time since recruitment (years)", ylabel="Fish", xlim=(0, None), ylim=(0, None))
    axes.set_title("Decay and catch of the cohort")
    style.legend_below(figure, axes)


def truncation_bias(figure: Figure, result: TruncationBiasStudy) -> None:
    axes, order = figure.subplots(), np.argsort(result.life_spans)
    spans, bias = np.array(result.life_spans)[order], np.array(result.bias_percent)[order]
    shown = np.unique(np.linspace(0, bias.shape[1] - 1, CURVES_SHOWN).round().astype(int))
    for column, look in zip(shown, style.looks(), strict=False):
        axes.plot(
            spans, bias[:, column], **look, label=f"F = {result.fishing_mortalities[column]:g}"
        )
    axes.set(xlabel="Exploitable life span (years)", ylabel="Bias in Z (%)", ylim=(0, None))
    axes.set_title("How much Beverton-Holt overstates Z")
    style.legend_below(figure, axes, 5)


def transition_bias(figure: Figure, result: TransitionBiasStudy) -> None:
    panels = figure.subplots(1, 2, sharey=True)
    for axes, name in zip(panels, ("Beverton-Holt", "Ehrhardt-Ault"), strict=True):
        for case, look in zip(result.cases[:CURVES_SHOWN], style.looks(), strict=False):
            bias = np.array(getattr(case, name.lower().replace("-", "_")), dtype=float)
            axes.plot(bias, **look, label=f"F {100 * case.increase:+g}% a year")
        axes.axhline(0, color=GREY, lw=0.6, zorder=0)
        axes.set(xlabel="Years since equilibrium", title=name)
    panels[0].set_ylabel("Bias in Z (%)")
    style.legend_below(figure, panels[0])


def sensitivity(figure: Figure, result: SensitivityStudy) -> None:
    axes, order = figure.subplots(), np.argsort(result.percents)
    for (name, changes), look in zip(result.change_percent.items(), style.looks(), strict=False):
        curve = np.array(changes, dtype=float)[order]
        axes.plot(np.array(result.percents)[order], curve, **look, label=SYMBOLS[name])
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)
    axes.axvline(0, color=GREY, lw=0.6, zorder=0)
    low, high = axes.get_ylim()
    axes.set(xlabel="Change in the input (%)", ylabel="Change in Z (%)")
    axes.set(
        ylim=(max(low, -105), min(high, LARGEST_CHANGE_SHOWN)),
        title=f"Sensitivity of Z = {result.z:.3g}",
    )
    style.legend_below(figure, axes, 5)


def monte_carlo(figure: Figure, result: MonteCarloStudy) -> None:
    figure.set_figheight(1.8 + 0.3 * len(result.cases))
    axes, cases = figure.subplots(), result.cases[::-1]
    methods = (("ehrhardt_ault", "Ehrhardt-Ault", 0.14), ("beverton_holt", "Beverton-Holt", -0.14))
    for (name, label, shift), look in zip(methods, style.looks(), strict=False):
        spreads = [getattr(case, name) for case in cases]
        mean, sd = np.array([(spread.mean, spread.sd) for spread in spreads], dtype=float).T
        look["linestyle"] = ""
        axes.errorbar(mean, np.arange(len(cases)) + shift, xerr=sd, label=label, **look)
    names = [
        ", ".join(SYMBOLS.get(name, name) for name in case.varying) or "none" for case in cases
    ]
    axes.set_yticks(range(len(cases)), names)
    axes.set(xlabel=f"Z {style.PER_YEAR}", ylabel="Inputs that vary", xlim=(0, None))
    axes.set_title("Mean and standard deviation of Z")
    style.legend_below(figure, axes)
