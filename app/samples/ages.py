"""An age sample as adjoining classes, and the rule for which of them to use."""

from dataclasses import dataclass

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats, Ints, Mask
from app.samples.choices import first_full_age
from app.samples.tally import Cells, Tally
from app.schemas.samples import LABEL_ROUNDING, AgeSample


@dataclass(frozen=True)
class AgeClasses:
    """A plus group has an infinite span."""

    tally: Tally
    cells: Cells
    starts: Floats
    spans: Floats
    missing: Mask
    """Classes between others that the sample does not list."""

    @classmethod
    def of(cls, sample: AgeSample, until: float | None = None) -> "AgeClasses":
        """Ages up to `until` were looked for, so those beyond the listed ones are empty."""
        ages = np.round(sample.ages, 9)
        listed, first_entry, entry_class = np.unique(ages, return_index=True, return_inverse=True)
        entry_widths = np.broadcast_to(np.asarray(sample.widths, dtype=float), ages.shape)
        widths = entry_widths[first_entry]
        if (differs := ~np.isclose(widths[entry_class], entry_widths)).any():
            raise InputError(
                "irregular_classes",
                f"Age {ages[differs][0]:g} is given with two widths. Give it one.",
                f"/sample/widths/{differs.argmax()}",
            )
        beyond = np.floor(((until or 0) - listed[-1]) / widths[-1] + LABEL_ROUNDING)
        sought = [listed[-1] + beyond * widths[-1]] if beyond > 0 and not sample.plus_group else []
        starts, spans = _fill_gaps(np.r_[listed, sought], np.r_[widths, widths[-1:][: len(sought)]])
        if sample.plus_group:
            spans[-1] = np.inf
        tally = Tally.of(sample, ages)
        missing = ~np.isin(starts, listed) & (starts < listed[-1]) & (sample.counts is not None)
        return cls(tally, tally.cells(starts), starts, spans, missing)

    @property
    def edges(self) -> Floats:
        return np.append(self.starts, self.starts[-1] + self.spans[-1])

    @property
    def closed(self) -> Mask:
        return np.isfinite(self.spans)

    @property
    def ages(self) -> Floats:
        """Midpoints, and the lower limit of a plus group."""
        return np.where(self.closed, self.starts + self.spans / 2, self.starts)

    @property
    def slack(self) -> float:
        """An age this near to a class's limit is taken to mean it."""
        return float(LABEL_ROUNDING * np.minimum(self.spans, 1).min())

    def counts(self, data: Floats) -> Floats:
        return self.cells.between(data, self.edges)

    def locate(self, age: float | None, name: str) -> int | None:
        """The first class from a `first_age` up, or the last that begins by a `last_age`."""
        if age is None:
            return None
        if name == "first_age":
            index = int(np.searchsorted(self.starts, age - self.slack))
        else:
            index = int(np.searchsorted(self.starts, age + self.slack, side="right")) - 1
        if not 0 <= index < len(self.starts):
            raise InputError(
                "no_fish_in_range",
                f"`{name}` is {age:g}, and the classes begin at ages from {self.starts[0]:g} to "
                f"{self.starts[-1]:g}. Change it, or leave it out to have it chosen.",
                f"/{name}",
            )
        return index

    def first(self, counts: Floats, given: int | None, *, from_peak: bool = False) -> Ints:
        if given is None:
            return first_full_age(counts, self.spans, from_peak=from_peak)
        return np.full(len(counts), given)


def _fill_gaps(listed: Floats, widths: Floats) -> tuple[Floats, Floats]:
    steps = np.diff(listed)
    if (overlap := steps < widths[:-1] * (1 - LABEL_ROUNDING)).any():
        at = overlap.argmax()
        raise InputError(
            "irregular_classes",
            f"The class from age {listed[at]:g} is {widths[at]:g} wide, so it overlaps the one "
            f"from {listed[at + 1]:g}. Round single ages down to their class, or give `widths`.",
            "/sample/ages",
        )
    gaps = steps - widths[:-1]
    empties = np.where(gaps > LABEL_ROUNDING * widths[:-1], np.round(gaps / widths[:-1]).clip(1), 0)
    if len(listed) + empties.sum() > limits.CLASSES:
        raise InputError(
            "limit_exceeded",
            f"The ages span more than {limits.CLASSES:,} classes. Use wider ones.",
            "/sample/ages",
        )
    between = [
        np.linspace(age + width, following, int(count), endpoint=False)
        for age, width, following, count in zip(listed, widths, listed[1:], empties, strict=False)
    ]
    starts = np.sort(np.concatenate([listed, *between]))
    return starts, np.append(np.diff(starts), widths[-1])
