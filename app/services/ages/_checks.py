"""Reasons to doubt an estimate from one age sample."""

from app.inference.interval_checks import check_inference
from app.inference.sample_checks import check_misfit, check_sampling
from app.samples.ages import AgeClasses
from app.samples.wording import listing
from app.schemas.methods.ages import AgeRequest
from app.schemas.problems import Warnings
from app.services.ages._estimate import AgeOutcome
from app.services.ages._results import textbook_interval

# Below this many degrees of freedom, variation between year classes mostly goes unseen.
FEW_AGES = 2
WIDER_TO_EXPLAIN = 1.5


def check_age(classes: AgeClasses, age: float | None, name: str, warnings: Warnings) -> None:
    index = classes.locate(age, name)
    if age is not None and abs(classes.starts[index] - age) > classes.slack:
        warnings.add(
            "limit_moved",
            f"No class begins at `{name}` ({age:g}), so {classes.starts[index]:g} was used.",
        )


def judge_ages(request: AgeRequest, outcome: AgeOutcome) -> Warnings:
    warnings, classes, misfit = Warnings(), outcome.classes, outcome.misfit
    check_age(classes, request.first_age, "first_age", warnings)
    if (gaps := classes.missing & outcome.point.used[0]).any():
        warnings.add(
            "missing_ages",
            f"Ages {listing(classes.starts[gaps])} are not in the sample, and were taken as zero "
            "catches. If they were not sampled, fit the ages before them with "
            "`age-catch-curve` and `last_age`, or use its `least-squares` fit.",
        )
    check_sampling(outcome.sampling, request.bootstrap, warnings)
    if outcome.inference.settings and (misfit is None or misfit.freedom < FEW_AGES):
        warnings.add(
            "few_ages",
            "Too few ages are well filled to show how year classes vary, so the interval may be "
            "too narrow.",
        )
    check_inference(outcome.inference, warnings)
    check_misfit(misfit, warnings)
    _explain_width(request, outcome, warnings)
    return warnings


def _explain_width(request: AgeRequest, outcome: AgeOutcome, warnings: Warnings) -> None:
    z, interval = outcome.inference.estimates["z"], outcome.inference.interval
    textbook = textbook_interval(request, outcome.point)
    if not (interval and textbook) or z.lower is None or z.upper is None:
        return
    if z.upper - z.lower <= WIDER_TO_EXPLAIN * (textbook["z"].upper - textbook["z"].lower):
        return
    reasons = {
        "how trips differ": "clusters" in interval.sources,
        "ages that scatter more than sampling explains, as year classes do": "dispersion"
        in interval.sources,
        "that another sample could give another first age": request.first_age is None
        and outcome.chosen_again,
        "sampling error that the points' scatter about their line does not show": outcome.point.plot
        is not None,
    }
    named = "; ".join(reason for reason, holds in reasons.items() if holds)
    warnings.add(
        "interval_widened",
        "The interval is over half as wide again as the textbook one in `classical`. It takes in "
        f"{named or 'the skew that comes with few fish'}.",
    )
