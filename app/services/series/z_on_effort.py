import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats, row
from app.estimators.beverton_holt import beverton_holt
from app.estimators.growth import Growth
from app.estimators.regression import Line, fit_line
from app.inference.estimates import exact, infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.length_checks import UNIT_HINT
from app.inference.results import classical, heading, points
from app.resampling import schemes
from app.resampling.bootstrap import Draw, Values
from app.schemas.methods.series import EffortEstimate, ZOnEffortRequest
from app.schemas.problems import Warnings
from app.schemas.results import Fit, Used
from app.services import costs
from app.services.entry import Entry
from app.services.series._effort import by_year, check_contrast, require_contrast, take_years
from app.services.series._observations import with_gaps

LONGEST_SETTLING_YEARS = 0.5


def _yearly_z(request: ZOnEffortRequest, growth: Growth) -> Floats:
    """A row for each pair of growth parameters."""
    if request.z is not None:
        return with_gaps(request.z)[None]
    means = with_gaps(request.mean_lengths or [])[:, None]
    return beverton_holt(means, row(request.lc or 0), growth).T


def _require_data(request: ZOnEffortRequest, z: Floats, paired: int) -> None:
    if request.mean_lengths:
        means = with_gaps(request.mean_lengths)
        if (outside := np.isfinite(means) & ~(z > 0)).any():
            raise InputError(
                "mean_too_low" if np.isnan(z[outside][0]) else "length_above_linf",
                f"The mean length {means[outside][0]:g} is not between `lc` and L∞. {UNIT_HINT}",
                f"/mean_lengths/{outside.argmax()}",
            )
    if paired < 3:
        raise InputError(
            "too_few_observations",
            f"The regression needs 3 years with both effort and Z, and there are {paired}.",
            "/effort",
        )


def _check_line(m: float, q: float, z: Floats, k: float, warnings: Warnings) -> None:
    if q <= 0:
        warnings.add(
            "negative_f",
            "Z does not rise with effort, so q and F are not positive and M means nothing. "
            "Catchability may have changed, or Z may lag behind effort: try `mean-length-effort`.",
        )
    if m <= 0:
        warnings.add(
            "negative_m",
            "The line gives an M that is not positive. Catchability may have risen with effort.",
        )
    # Mean length closes on its new level at about the rate Z + K.
    if (settling := 1 / (np.nanmedian(z) + k)) > LONGEST_SETTLING_YEARS:
        warnings.add(
            "lagging_stock",
            f"Mean length takes about {3 * settling:.0f} years to settle after effort changes, so "
            "M is too high and q too low. `mean-length-effort` allows for that.",
        )


def estimate(request: ZOnEffortRequest) -> EffortEstimate:
    # Prepare
    parameters = parameters_of(request.growth)
    effort, z = with_gaps(request.effort), _yearly_z(request, parameters.growth)
    paired = np.isfinite(effort + z[0])
    n = int(paired.sum())
    _require_data(request, z[0], n)
    require_contrast(effort[paired])

    # Fit
    line = fit_line(effort, z, paired)
    (m,), (q,) = line.intercept, line.slope
    fitted = line.at(effort)[0]
    sd = np.sqrt(((z[0] - fitted)[paired] ** 2).sum() / (n - 2))

    # Resample
    # Where there is no room for their draws, the values of Z − M go without intervals.
    roomy = costs.resamples(request) * (2 + 2 * len(effort)) <= limits.RESAMPLED_VALUES

    def named(found: Line, yearly: Floats) -> Values:
        own = (yearly if roomy else yearly[:, :0]) - found.intercept[:, None]
        years = by_year(f=found.slope[:, None] * effort, f_from_z=own)
        return {"m": found.intercept, "q": found.slope} | years

    def statistic(draw: Draw) -> Values:
        drawn = draw.data + (_yearly_z(request, draw.growth) - z)[:, paired]
        yearly = np.full((len(drawn), len(effort)), np.nan)
        yearly[:, paired] = drawn + (z[0] - fitted)[paired]
        return named(fit_line(effort[paired], drawn, paired[paired]), yearly)

    scheme = schemes.residuals(
        z[0, paired], fitted[paired], np.full(n, sd), row(n - 2), np.zeros(n, dtype=np.intp)
    )
    inference = infer(named(line, z), statistic, scheme, parameters, request.bootstrap)

    # Judge
    warnings = Warnings()
    check_contrast(effort[paired], warnings)
    check_inference(inference, warnings)
    _check_line(m, q, z, parameters.k, warnings)
    estimates = inference.estimates
    plain = {n: exact(v[0]) for n, v in by_year(z=z, f_from_z=z - m).items() if np.isfinite(v[0])}
    estimates = plain | estimates
    years = take_years(estimates, np.array(request.times or range(1, len(effort) + 1)), effort)
    return EffortEstimate(
        estimates=estimates,
        years=years,
        used=Used(n=n, left_out=len(effort) - n, lc=request.lc, **used_parameters(parameters)),
        interval=inference.interval,
        classical=classical(request, n - 2, m=(m, line.intercept_se[0]), q=(q, line.slope_se[0])),
        fit=Fit(points=points(effort, z, fitted, paired), slope=q, intercept=m),
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="z-on-effort",
    title="Z against effort",
    data_needed="Yearly effort over a wide range, with yearly Z or mean lengths.",
    assumptions="Constant M and catchability. Each year's Z is at equilibrium with its effort.",
    citation="Paloheimo (1961); Sparre and Venema (1998), section 4.6.",
    request=ZOnEffortRequest,
    result=EffortEstimate,
    estimates=("m", "q"),
    compute=estimate,
    assesses="effort",
    cost=lambda request: costs.series(request, len(request.effort), 2.5e-7),
    example={
        # Selaroides leptolepis in the Gulf of Thailand: Table 4.6.1 of Sparre and Venema (1998).
        "growth": {"linf": 20, "k": 1.16},
        "lc": 10,
        "times": list(range(1966, 1975)),
        "effort": [2.08, 2.08, 3.5, 3.6, 3.8, None, 7.19, 9.94, 6.06],
        "mean_lengths": [13.25, 13.01, 12.99, 13.07, 12.37, None, 12.3, 12.01, 12.6],
    },
)
