from app.estimators.beverton_holt import beverton_holt
from app.estimators.growth import Growth
from app.resampling.bootstrap import Values
from app.samples.lengths import Lengths
from app.samples.means import Limits, Window
from app.schemas.methods.lengths import BevertonHoltRequest
from app.schemas.results import Estimate
from app.services import costs, examples
from app.services.entry import Entry
from app.services.lengths._mean_length import estimate_from_mean


def _formula(window: Window, growth: Growth) -> Values:
    z = beverton_holt(window.mean_length, window.lc, growth)
    return {"z": z, "z_over_k": z / growth.k}


def estimate(request: BevertonHoltRequest, lengths: Lengths | None = None) -> Estimate:
    whole_catch = request.l50 is not None
    limits = Limits(request.l50 if whole_catch else request.lc, whole_catch=whole_catch)
    return estimate_from_mean(ENTRY.name, request, lengths, limits, _formula)


ENTRY = Entry(
    name="beverton-holt",
    title="Beverton-Holt mean length",
    data_needed="One length sample, or its mean; L∞ and K.",
    assumptions="Steady recruitment and mortality. Every fish from Lc up is equally catchable.",
    citation="Beverton and Holt (1956); Sparre and Venema (1998), sections 4.5.1 and 4.5.3.",
    request=BevertonHoltRequest,
    result=Estimate,
    estimates=("z", "z_over_k"),
    compute=estimate,
    assesses="each sample",
    cost=lambda request: costs.length_sample(request, request.sample, 1.2e-7),
    example=examples.GOATFISH,
)
