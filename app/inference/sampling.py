"""How a sample of counts is resampled, and what may be wrong with it as a sample."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import SLACK, Floats, Mask
from app.resampling import schemes
from app.resampling.dispersion import Misfit, widen
from app.resampling.schemes import Scheme
from app.samples.tally import Cells, Tally
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings

FEW_FISH = 50
FEW_CLUSTERS = 8
MORE_THAN_ANYONE_MEASURES = 1_000_000
POOR_FIT_P, POOR_FIT_DISPERSION = 0.005, 2.0


@dataclass(frozen=True)
class Sampling:
    """A sample's cells, with `used` marking those that the estimate rests on."""

    tally: Tally
    cells: Cells
    used: Mask

    @property
    def fish_used(self) -> float:
        return float(self.cells.counts[self.used].sum())

    @property
    def measured_used(self) -> float | None:
        measured = self.tally.measured
        return measured and measured * self.fish_used / self.tally.total

    @property
    def by_cluster(self) -> Floats | None:
        """The clusters' counts, if there are enough clusters to resample."""
        counts = self.cells.by_cluster
        return counts if counts is not None and counts[:, self.used].any(axis=1).sum() > 1 else None

    def described(self) -> dict[str, object]:
        """Its part of a result's `used`."""
        left_out = float(self.cells.counts[~self.used].sum())
        clusters = {"clusters": self.tally.cluster_count} if self.tally.cluster_count else {}
        return {"n": self.fish_used, "left_out": left_out, **clusters}

    def plan(
        self, settings: Bootstrap | None, warnings: Warnings
    ) -> tuple[Scheme, Bootstrap | None]:
        """The way to resample, and the settings, which are None if no interval would be honest."""
        if measured_used := self.measured_used:
            check_fish(measured_used, warnings)
        if (by_cluster := self.by_cluster) is not None:
            units = schemes.effective_number(by_cluster[:, self.used].sum(axis=1))
            check_clusters(units, warnings)
            return schemes.clusters(by_cluster, units), settings
        if self.tally.clusters is not None:
            warnings.add(
                "single_cluster",
                "All the fish used come from one trip or haul, so no interval can take in how "
                "trips differ. Sample more trips.",
            )
        measured = self.tally.measured
        if measured and measured_used and measured_used >= 2:
            self._check_raising(measured, warnings)
            return schemes.fish(self.cells.counts, measured, measured_used), settings
        if settings and not measured:
            warnings.add(
                "no_sample_size",
                "The counts are not numbers of fish measured, so there is no interval. "
                "Send `sample_size`, the fish really measured, or `clusters`.",
            )
        return schemes.fixed(self.cells.counts), None

    def misfit(self, edges: Floats, expected: Floats, parameters: int = 2) -> Misfit | None:
        """The counts between `edges` against a model's, which spent `parameters` on them."""
        observed = self.cells.between(self.cells.counts[None], edges)[0]
        worth = self.independent_share(edges)
        if not worth or not np.isfinite(expected).all():
            return None
        return Misfit.of(observed * worth, expected * worth, parameters)

    def independent_share(self, edges: Floats) -> float | None:
        """How many independently sampled fish one unit of the counts is worth."""
        measured = self.tally.measured
        worth = measured and measured / self.tally.total
        if (by_cluster := self.by_cluster) is None:
            return worth
        # Rao and Scott's first-order design effect, from how the clusters differ.
        counts = self.cells.between(by_cluster, edges)
        totals, m = counts.sum(axis=0), len(counts)
        filled = totals > 0
        residuals = counts - np.outer(counts.sum(axis=1), totals / totals.sum())
        effect = ((residuals**2).sum(axis=0)[filled] / totals[filled]).sum() * m / (m - 1)
        return float((filled.sum() - 1) / effect) if effect > SLACK * totals.sum() else worth

    def independent_fish(self, edges: Floats) -> float:
        """How many independently sampled fish those used are worth; 0 if that is unknown."""
        return (self.independent_share(edges) or 0) * self.fish_used

    def widened(self, scheme: Scheme, misfit: Misfit | None, edges: Floats) -> Scheme:
        classes = np.searchsorted(edges * (1 - SLACK), self.cells.largest, side="right")
        return widen(scheme, misfit, classes) if scheme.sources else scheme

    def _check_raising(self, measured: int, warnings: Warnings) -> None:
        if self.tally.sample_size:
            return
        counts = np.round(self.tally.counts).astype(np.int64)
        factor = int(np.gcd.reduce(counts))
        if factor > 1 and len(counts) >= 10:
            sign = f"Every count is a multiple of {factor}"
        elif measured > MORE_THAN_ANYONE_MEASURES and counts.max() > 1:
            sign = f"The counts add up to {measured:,}"
        elif measured == 100 and counts.min() < counts.max() > 5:
            sign = "The counts add up to 100"
        else:
            return
        warnings.add(
            "counts_look_raised",
            f"{sign}. If they are raised or are percentages, the interval is wrong: "
            "send `sample_size`, the fish really measured.",
        )


def check_clusters(units: float, warnings: Warnings) -> None:
    if units < FEW_CLUSTERS:
        warnings.add(
            "few_clusters",
            f"The fish used come from the equivalent of {units:.1f} equal trips or hauls. "
            "The interval is widened for that, and is rough. More trips would help more "
            "than more fish.",
        )


def check_fish(n: float, warnings: Warnings) -> None:
    if n < FEW_FISH:
        warnings.add(
            "few_fish",
            f"The estimate rests on {n:.0f} measured fish. Below {FEW_FISH}, it and its interval "
            "are rough.",
        )


def describe_misfit(
    misfit: Misfit | None, warnings: Warnings, *, widened: bool = True
) -> dict[str, float]:
    """Warn of a poor fit, and give its part of a result's `fit`."""
    if misfit is None:
        return {}
    if misfit.p_value < POOR_FIT_P and misfit.dispersion > POOR_FIT_DISPERSION:
        warnings.add(
            "poor_fit",
            f"The counts scatter about the model {misfit.dispersion:.1f} times as much as sampling "
            "explains. Year classes, changing mortality, selection or fish caught together can do "
            "that. Look at the figure, and send `clusters` if you have them. "
            + (
                "Any interval is widened for it."
                if widened
                else "This interval is not widened for it, but that of `length-catch-curve` is."
            ),
        )
    return {"dispersion": misfit.dispersion}
