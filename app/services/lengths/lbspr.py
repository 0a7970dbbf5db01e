from dataclasses import replace
from math import ceil

import numpy as np

from app.errors import InputError
from app.estimators import lbspr
from app.estimators.arrays import Floats, midpoints, row
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.results import heading, points
from app.inference.sampling import Sampling, describe_misfit
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Grid, Lengths
from app.samples.wording import tidy
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.schemas.variable_growth import LbsprRequest
from app.services import costs, examples
from app.services.entry import Entry

# Narrower classes cost time by their square, and change no estimate that matters.
CLASSES_TO_LINF = 50
# The classes reach this far beyond the largest growth group, for resamples with a larger L∞.
HEADROOM = 1.1
FEWEST_CLASSES = 5


def _edges(lengths: Lengths, request: LbsprRequest) -> Floats:
    """Classes from length zero; the first may be narrower than the rest."""
    linf, grid = request.growth.linf, lengths.grid()
    step = lengths.recorded.width if lengths.recorded else grid.width
    if grid.width < linf / CLASSES_TO_LINF * (1 - 1e-6):
        narrowest = linf / CLASSES_TO_LINF
        merged = step * ceil(narrowest / step - 1e-6) if lengths.recorded else narrowest
        grid = Grid(grid.at_or_below(lengths.tally.values[0]), merged)
    longest = linf * (1 + lbspr.SDS_EACH_WAY * request.linf_cv)
    edges = grid.covering(
        0, longest * (HEADROOM if request.growth.linf_se or request.growth.draws else 1)
    )
    return np.append(0, edges[edges > 1e-6 * grid.width])


def _check(lengths: Lengths, request: LbsprRequest, best: Floats, warnings: Warnings) -> None:
    tally, linf = lengths.tally, request.growth.linf
    checks.check_size(lengths.largest, linf, warnings)
    longest = linf * (1 + lbspr.SDS_EACH_WAY * request.linf_cv)
    if (share := tally.counts[tally.values > longest].sum() / tally.total) > 0.005:
        warnings.add(
            "fish_above_linf",
            f"{share:.1%} of the fish are longer than the largest L∞ that `linf_cv` allows "
            f"({longest:.4g}). L∞ may be too low, and then so is F.",
        )
    if best[2] <= 0:
        warnings.add(
            "on_bound",
            "F/M is held at 0: there are more large fish than even an unfished stock would have. "
            "M/K may be too high, or L∞ too low.",
        )
    elif (best >= lbspr.HIGHEST).any() or best[0] <= lbspr.LOWEST[0]:
        warnings.add(
            "on_bound",
            "F/M or selectivity is at a limit of its range, so the model does not suit these "
            "lengths. Selection may be dome-shaped, or L∞ too high.",
        )


def estimate(request: LbsprRequest) -> Estimate:
    warnings, linf = Warnings(), request.growth.linf
    parameters = parameters_of(request.growth, request.natural_mortality)
    lengths = Lengths.of(request.sample)
    checks.require_below_linf(request.maturity.l50, linf, "`maturity.l50`", "/maturity/l50")
    checks.require_below_linf(lengths.median, linf, "The median length", "/growth/linf")
    edges = _edges(lengths, request)
    limits = np.append(edges[:-1], np.inf)
    cells = lengths.tally.cells(edges[:-1])
    counts = cells.between(cells.counts[None], limits)
    if (filled := (counts > 0).sum()) < FEWEST_CLASSES:
        raise InputError(
            "too_few_classes",
            f"LB-SPR needs fish in {FEWEST_CLASSES} length classes, and they fill {filled}. "
            f"Send more fish, or narrower classes. {checks.UNIT_HINT}",
            "/sample",
        )
    width = edges[-1] - edges[-2]
    groups = lbspr.growth_groups(request.linf_cv, width / linf)

    def stock_of(draw: Draw) -> lbspr.Stock:
        shares = edges / draw.growth.linf[:, None]
        # However long a resample's L∞, its fish all end in the last class.
        shares[:, -1] = np.maximum(shares[:, -1], 1 + lbspr.SDS_EACH_WAY * request.linf_cv)
        return lbspr.Stock.of(shares, draw.m / draw.growth.k, request.linf_cv, groups)

    def named(stock: lbspr.Stock, fits: Floats, draw: Draw) -> Values:
        scale = draw.growth.linf
        maturity = row(request.maturity.l50, request.maturity.l95) / scale[:, None]
        l50, spread = np.exp(fits[:, :2]).T * scale
        spr = stock.spr(fits, maturity, request.fecundity_exponent)
        return {"z": draw.m * (1 + fits[:, 2]), "spr": spr, "l50": l50, "l95": l50 + spread}

    observed = Draw.as_observed(cells.counts, parameters)
    starts = lbspr.starting_points(counts[0], edges / linf)
    same = np.zeros(len(starts), dtype=np.intp)
    copies = Draw(counts[same], observed.growth[same], observed.m[same])
    fits, deviances = stock_of(copies).fit(copies.data, starts, 1e-10)
    best, stock = fits[[deviances.argmin()]], stock_of(observed)
    _check(lengths, request, best[0], warnings)

    def statistic(draw: Draw) -> Values:
        drawn, start = stock_of(draw), best.repeat(len(draw.data), axis=0)
        start[:, :2] += np.log(linf / draw.growth.linf)[:, None]
        fits, deviances = drawn.fit(cells.between(draw.data, limits), start, 1e-4)
        return named(drawn, np.where(np.isfinite(deviances)[:, None], fits, np.nan), draw)

    sampling = Sampling(lengths.tally, cells, cells.counts > 0)
    scheme, settings = sampling.plan(request.bootstrap, warnings)
    expected = stock.catch(best, same[:1])[0] * counts.sum()
    misfit = sampling.misfit(limits, expected, parameters=4)
    inference = infer(
        statistic,
        replace(sampling.widened(scheme, misfit, edges), width=max(scheme.width, 5 * len(edges))),
        parameters,
        settings,
        warnings,
        derive=lambda values: {"spr": np.minimum(values["spr"], 1)},
        point=named(stock, best, observed),
    )
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            class_width=tidy(width),
            linf_cv=request.linf_cv,
            growth_groups=groups,
            mean_length=np.average(cells.means, weights=cells.counts),
            **sampling.described(),
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        fit=Fit(
            points=points(midpoints(edges), counts, expected, edges[1:] > 0),
            **describe_misfit(misfit, warnings),
        ),
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: LbsprRequest) -> float:
    sample, linf = request.sample, request.growth.linf
    width = sample.class_width or (max(sample.lengths) - min(sample.lengths)) / 25
    share = max(width / linf, 1 / CLASSES_TO_LINF)
    per_fit = (1 + 2 * request.linf_cv) / share * lbspr.growth_groups(request.linf_cv, share) * 4e-7
    return costs.counted(sample, len(sample.lengths), costs.resamples(request) + 150, per_fit)


ENTRY = Entry(
    name="lbspr",
    title="Length-based spawning potential ratio",
    data_needed="One length sample of the whole catch; L∞, K, M and length at maturity.",
    assumptions="Steady recruitment and mortality, and logistic selection. L∞ varies between fish.",
    citation="Hordyk, Ono, Prince and Walters (2016).",
    request=LbsprRequest,
    result=Estimate,
    compute=estimate,
    cost=_cost,
    # M and maturity are made up.
    example=examples.GOATFISH
    | {"natural_mortality": {"value": 1.2}, "maturity": {"l50": 12.5, "l95": 15}},
)
