from app.estimators.beverton_holt import beverton_holt
from app.estimators.ehrhardt_ault import ehrhardt_ault
from app.estimators.growth import Growth
from app.resampling.bootstrap import Values
from app.samples.lengths import Lengths
from app.samples.means import Limits, Window
from app.schemas.methods.lengths import EhrhardtAultRequest
from app.schemas.results import Estimate
from app.services import costs, examples
from app.services.entry import Entry
from app.services.lengths._mean_length import estimate_from_mean


def _formula(window: Window, growth: Growth) -> Values:
    z = ehrhardt_ault(window.mean_length, window.lc, window.l_upper, growth)
    untruncated = beverton_holt(window.mean_length, window.lc, growth)
    return {"z": z, "z_over_k": z / growth.k, "z_beverton_holt": untruncated}


def estimate(request: EhrhardtAultRequest, lengths: Lengths | None = None) -> Estimate:
    limits = Limits(
        request.lc, truncated=True, l_upper=request.l_upper, maxima=request.sample_maxima
    )
    return estimate_from_mean(ENTRY.name, request, lengths, limits, _formula)


def _cost(request: EhrhardtAultRequest) -> float:
    maxima = len(request.sample_maxima or ()) * costs.resamples(request) * 2e-8
    return costs.length_sample(request, request.sample, 1.5e-7) + maxima


ENTRY = Entry(
    name="ehrhardt-ault",
    title="Ehrhardt-Ault truncated mean length",
    data_needed="One length sample, or its mean with both limits; L∞ and K.",
    assumptions="Steady recruitment and mortality. Fish from Lc to Lλ are equally catchable.",
    citation="Ehrhardt and Ault (1992); Ault and Ehrhardt (1991).",
    request=EhrhardtAultRequest,
    result=Estimate,
    estimates=("z", "z_over_k", "z_beverton_holt"),
    compute=estimate,
    assesses="each sample",
    cost=_cost,
    example={
        "growth": examples.HAKE_GROWTH,
        "sample": {"mean_length": examples.HAKE_MEAN_LENGTH, "n": 1250},
        **examples.HAKE_LIMITS,
    },
)
