import numpy as np

from app.estimators.arrays import row
from app.estimators.natural_mortality import hoenig
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points
from app.schemas.methods.ages import HoenigRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs
from app.services.entry import Entry

# The curve is drawn at these multiples of the age.
SHOWN = np.arange(4, 17) / 8


def estimate(request: HoenigRequest) -> Estimate:
    parameters, ages = parameters_of(None, request.natural_mortality), request.max_age * SHOWN
    curve = row(*(hoenig(age, mollusc=request.taxon == "mollusc") for age in ages))
    own = SHOWN == 1
    inference = infer({"z": curve[own]}, lambda _: {}, None, parameters, None)

    warnings = Warnings()
    warnings.add(
        "no_interval",
        "This is a rule of thumb from other stocks, with no interval. The oldest age rises with "
        "the number of fish aged, and shows the mortality of many years past.",
    )
    check_inference(inference, warnings)
    return Estimate(
        estimates=inference.estimates,
        used=Used(max_age=request.max_age, taxon=request.taxon, **used_parameters(parameters)),
        interval=None,
        fit=Fit(points=points(ages, np.where(own, curve, np.nan), curve, own)),
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="hoenig",
    title="Z from longevity",
    data_needed="The age of the oldest fish or molluscs in the stock today.",
    assumptions="Z has been steady for a lifetime, and some hundreds of fish were aged.",
    citation="Hoenig (1983); Sparre and Venema (1998), section 4.7.1.",
    request=HoenigRequest,
    result=Estimate,
    estimates=("z",),
    compute=estimate,
    cost=lambda _: costs.OVERHEAD,
    example={"max_age": 8},
)
