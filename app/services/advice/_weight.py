import numpy as np

from app.estimators.arrays import Floats
from app.schemas.methods.advice import Weight


def weigh(weight: Weight, linf: Floats, lengths: Floats) -> Floats:
    """A row for each L∞."""
    scale = weight.a or linf[:, None] ** -weight.b
    return np.asarray(scale * lengths**weight.b)
