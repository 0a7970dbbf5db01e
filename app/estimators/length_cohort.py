"""Jones's (1984) cohort analysis: from a steady year's catch at length, back to the stock."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.growth import Growth
from app.estimators.roots import falling_root


@dataclass(frozen=True)
class LengthCohort:
    """A row for each resample, and a column for each class. The last is a plus group."""

    catch: Floats
    survivors: Floats
    """The fish that reach the lower limit each year."""
    mean_number: Floats

    @classmethod
    def of(
        cls, catch: Floats, lower: Floats, growth: Growth, m: Floats, terminal: float, exact: bool
    ) -> "LengthCohort":
        years, step = np.diff(growth.age_at(lower)), _exact if exact else _jones
        survivors = catch / terminal
        for at in reversed(range(len(lower) - 1)):
            survivors[:, at] = step(survivors[:, at + 1], catch[:, at], m, years[:, at])
        deaths = -np.diff(survivors, append=0)
        return cls(catch, survivors, (deaths - catch) / m[:, None])

    @property
    def f(self) -> Floats:
        return self.catch / self.mean_number

    def overall_f(self, first: int) -> Floats:
        return np.asarray(self.catch[:, first:].sum(axis=1) / self.mean_number[:, first:].sum(1))


def _jones(later: Floats, catch: Floats, m: Floats, years: Floats) -> Floats:
    half = np.exp(m * years / 2)
    return np.asarray((later * half + catch) * half)


def _exact(later: Floats, catch: Floats, m: Floats, years: Floats) -> Floats:
    """NaN if fish were caught and none went on, as no finite F does that."""
    ratio = np.where(catch > 0, catch / later, 1)

    def short(f: Floats) -> Floats:
        return np.asarray(np.log(ratio * (1 + m / f) / np.expm1((f + m) * years)))

    f = falling_root(short, np.log1p(ratio * np.exp(-m * years / 2)) / years) * (catch > 0)
    return np.where(catch + later > 0, later * np.exp((f + m) * years), 0)
