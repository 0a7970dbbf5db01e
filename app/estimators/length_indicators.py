"""What a catch's lengths say of the young, the large and the yield.

References
----------
ICES (2015), as computed since June 2017; Froese (2004).
"""

import numpy as np

from app.estimators.arrays import SLACK, Floats, midpoints


def length_indicators(
    counts: Floats,
    edges: Floats,
    linf: Floats,
    m_over_k: Floats,
    l_mat: float,
    first_capture: float | None,
) -> dict[str, Floats]:
    """For each row of `counts`. Every class stands at its midpoint; nothing is interpolated."""
    shares = counts / counts.sum(axis=1, keepdims=True)
    so_far, lengths, density = shares.cumsum(axis=1), midpoints(edges), shares / np.diff(edges)

    def first(reached: Floats, level: Floats | float) -> Floats:
        return np.asarray(lengths[(reached >= level * (1 - SLACK)).argmax(axis=1)])

    def from_length(length: Floats) -> Floats:
        return np.asarray(shares * (lengths >= length[:, None] * (1 - SLACK)))

    lc = first(density, density.max(axis=1, keepdims=True) / 2)
    lc = lc if first_capture is None else np.full(len(lc), first_capture)
    caught, largest = from_length(lc), np.minimum((so_far - 0.95).clip(0), shares)
    l_opt = 3 * linf / (3 + m_over_k)
    p_mega = from_length(1.1 * l_opt).sum(axis=1)
    return {
        "mean_length": caught @ lengths / caught.sum(axis=1),
        "first_capture": lc,
        "l_25_percentile": first(so_far, 0.25),
        "l_95_percentile": first(so_far, 0.95),
        "l_max_5": largest @ lengths / largest.sum(axis=1),
        "l_opt": l_opt,
        "l_f_equals_m": (linf + 2 * m_over_k * lc) / (1 + 2 * m_over_k),
        "p_mat": from_length(np.array([l_mat])).sum(axis=1),
        "p_opt": from_length(0.9 * l_opt).sum(axis=1) - p_mega,
        "p_mega": p_mega,
        "p_mega_unfished": np.where(
            lc < 1.1 * l_opt, ((linf - 1.1 * l_opt).clip(0) / (linf - lc)) ** m_over_k, 1
        ),
    }


def ratios(found: dict[str, Floats], linf: Floats, l_mat: float) -> dict[str, Floats]:
    return {
        "first_capture_over_l_mat": found["first_capture"] / l_mat,
        "l_25_over_l_mat": found["l_25_percentile"] / l_mat,
        "l_max_5_over_linf": found["l_max_5"] / linf,
        "l_95_over_linf": found["l_95_percentile"] / linf,
        "mean_over_l_opt": found["mean_length"] / found["l_opt"],
        "mean_over_l_f_equals_m": found["mean_length"] / found["l_f_equals_m"],
    }
