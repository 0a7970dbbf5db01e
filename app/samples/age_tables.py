"""Ages of several dates or years: pooled, averaged, or followed along a cohort."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from app import limits
from app.samples.pooling import Labelled
from app.schemas.samples import AgeSample

Aged = Labelled[AgeSample]
FEWEST_AGES = 3


def _counts(sample: AgeSample) -> list[float]:
    return sample.counts or [1.0] * len(sample.ages)


def _open_from(sample: AgeSample) -> float:
    return max(sample.ages) if sample.plus_group else np.inf


def joined(parts: list[Aged], scale: float = 1) -> AgeSample:
    """All the fish, with each occasion and trip a cluster. Those above a plus group join it."""
    if len(parts) == 1:
        return parts[0].sample
    samples = [part.sample for part in parts]
    open_from = min(map(_open_from, samples))
    ages = np.minimum(np.concatenate([sample.ages for sample in samples]), open_from)
    widths = np.concatenate([np.broadcast_to(s.widths, len(s.ages)) for s in samples]).astype(float)
    widths[ages == open_from] = 1
    counts = np.concatenate([_counts(sample) for sample in samples])
    sizes = [
        s.sample_size or (0 if np.mod(_counts(s), 1).any() else sum(_counts(s))) for s in samples
    ]
    return AgeSample.model_construct(
        ages=ages.tolist(),
        counts=(counts * scale).tolist(),
        widths=widths.tolist(),
        plus_group=bool(np.isfinite(open_from)),
        clusters=[
            f"{part.occasion} {trip!r}"
            for part in parts
            for trip in part.sample.clusters or [""] * len(part.sample.ages)
        ],
        sample_size=round(sum(sizes)) if all(sizes) and sum(sizes) <= limits.FISH else None,
    )


def averaged(years: dict[int, AgeSample]) -> AgeSample:
    """The mean catch at each age. The years are its clusters, as they differ most."""
    parts = [
        Aged({"year": year}, sample.model_copy(update={"clusters": None}))
        for year, sample in years.items()
    ]
    return joined(parts, 1 / len(years))


def cohorts(years: dict[int, AgeSample], first_age: float) -> Iterator[tuple[int, AgeSample]]:
    """Each year class's longest run of sampled years from `first_age` up, in whole years of age."""
    seen: dict[int, dict[int, float]] = defaultdict(dict)
    oldest = int(max(max(sample.ages) for sample in years.values()))
    for year, sample in years.items():
        if np.mod(sample.ages, 1).any() or (np.asarray(sample.widths) != 1).any():
            return
        caught: dict[int, float] = defaultdict(float)
        for age, count in zip(sample.ages, _counts(sample), strict=True):
            caught[int(age)] += count
        for age in range(int(np.ceil(first_age)), int(min(oldest + 1, _open_from(sample)))):
            seen[year - age][age] = caught[age]
    for hatched, by_age in sorted(seen.items()):
        ages = np.array(sorted(by_age))
        run = max(np.split(ages, np.flatnonzero(np.diff(ages) > 1) + 1), key=len).tolist()
        counts = [float(by_age[age]) for age in run]
        if np.count_nonzero(counts) >= FEWEST_AGES:
            yield hatched, AgeSample.model_construct(ages=list(map(float, run)), counts=counts)
