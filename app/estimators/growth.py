"""Von Bertalanffy growth."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Ints


@dataclass(frozen=True)
class Growth:
    """L∞ and K, one pair for each resample."""

    linf: Floats
    k: Floats

    def __getitem__(self, rows: Ints) -> "Growth":
        return Growth(self.linf[rows], self.k[rows])

    def age_at(self, lengths: Floats) -> Floats:
        """Years since length zero, a column for each length; infinite from L∞ up."""
        if len(self.k) > 1 and lengths.ndim == 1 and not (np.ptp(self.linf) or np.ptp(self.k)):
            # Exact growth is the same in every resample, and logarithms are slow.
            return np.broadcast_to(
                self[np.zeros(1, np.intp)].age_at(lengths), (len(self.k), len(lengths))
            )
        share = np.minimum(lengths / self.linf[:, None], 1)
        return np.asarray(-np.log1p(-share) / self.k[:, None])

    def length_at(self, years: Floats) -> Floats:
        """Length at one age for each resample, in years since length zero."""
        return np.asarray(-self.linf * np.expm1(-self.k * years))


def phi_prime(linf_cm: Floats, k: Floats) -> Floats:
    """Pauly and Munro's index of growth performance, which related stocks nearly share."""
    return np.asarray(np.log10(k) + 2 * np.log10(linf_cm))
