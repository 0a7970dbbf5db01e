"""Reasons to doubt an estimate's parameters or its resamples."""

from math import ceil

from app.inference.estimates import MOST_FAILURES, Inference
from app.inference.limits import USEFUL_RATIO, Withheld
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings

FAILURES_THAT_MATTER = 0.02
FEW_RESAMPLES_IN_TAIL = 5


def check_inference(inference: Inference, warnings: Warnings) -> None:
    _check_parameters(inference, warnings)
    if inference.settings:
        _check_resamples(inference, inference.settings, warnings)
    _check_withheld(inference.withheld, warnings)


def _check_withheld(withheld: Withheld, warnings: Warnings) -> None:
    if withheld.useless:
        warnings.add(
            "no_useful_limit",
            f"The data set no useful {' or '.join(withheld.useless)} limit to Z: it would be over "
            f"{USEFUL_RATIO} times from the estimate, so none is given. Sample more trips or fish.",
        )
    if withheld.above_ceiling:
        warnings.add(
            "no_useful_limit",
            f"The data set no upper limit below L∞ to {_named(withheld.above_ceiling)}, so none is "
            "given.",
        )
    if withheld.missed:
        warnings.add(
            "draws_miss_estimate",
            f"Nearly all resamples fall on one side of {_named(withheld.missed)}, so no limits are "
            "given. The estimate may hang on a few fish or on one choice: do not rely on it.",
        )


def _named(quantities: tuple[str, ...]) -> str:
    return ", ".join(f"`{name}`" for name in quantities[:4]) + " and more" * (len(quantities) > 4)


def _check_parameters(inference: Inference, warnings: Warnings) -> None:
    values = {name: quantity.value for name, quantity in inference.estimates.items()}
    parameters = inference.parameters
    if values.get("f", 0) < 0:
        warnings.add(
            "negative_f",
            f"Z ({values['z']:.3g}) is below M ({parameters.m:g}), so F is negative. The stock may "
            "be lightly fished, or M or the growth parameters may be off.",
        )
    if draws := parameters.growth_draws:
        pairs = ((parameters.linf, draws.linf), (parameters.k, draws.k))
        if not all(drawn.min() <= value <= drawn.max() for value, drawn in pairs):
            warnings.add(
                "growth_outside_draws",
                "`linf` or `k` lies outside its `draws`, so the interval is not centred on the "
                "estimate. Check that they are for the same stock and in the same unit.",
            )


def fewest_resamples(level: float) -> int:
    return ceil(2 * FEW_RESAMPLES_IN_TAIL / (1 - level) - 1e-6)


def _check_resamples(inference: Inference, settings: Bootstrap, warnings: Warnings) -> None:
    failed, at_zero, tail = inference.failed, inference.at_zero, (1 - settings.level) / 2
    if failed > FAILURES_THAT_MATTER:
        outcome = "there is no interval" if failed > MOST_FAILURES else "the interval is too narrow"
        warnings.add(
            "failed_resamples",
            f"The method had no answer for {failed:.0%} of the resamples, so {outcome}. "
            "The data say little about Z: add to them, or try a simpler method.",
        )
    if at_zero > tail:
        warnings.add(
            "interval_reaches_zero",
            f"{at_zero:.0%} of the resamples show no mortality at all and count as 0. "
            "The data set no lower limit.",
        )
    if settings.resamples < (fewest := fewest_resamples(settings.level)):
        warnings.add(
            "few_resamples",
            f"{settings.resamples} resamples are too few to place the limits at this level. "
            f"Ask for at least {fewest:,}.",
        )
