"""Published samples that several of the catalogue's examples use."""

from typing import Any

# Upeneus vittatus from Manila Bay: Ziegler (1979), in Table 4.4.5.1 of Sparre and Venema (1998).
GOATFISH: dict[str, Any] = {
    "growth": {"linf": 23.1, "k": 0.59},
    "sample": {
        "lengths": list(range(6, 24)),
        "counts": [3, 143, 271, 318, 416, 488, 614, 613, 493, 278, 93, 73, 7, 2, 2, 0, 1, 1],
        "class_width": 1,
        "class_label": "lower",
    },
}

# Chilean hake: Table 3 of Ehrhardt and Ault (1992), with the mean length that gives their Z.
HAKE_GROWTH = {"linf": 63.9, "k": 0.33, "t0": 0.04, "linf_se": 0.78, "k_se": 0.009}
HAKE_LIMITS = {"lc": 35.53, "l_upper": 51.47}
HAKE_MEAN_LENGTH = 43.019

# Made up from Z = 0.6 and full selection at age 3.
AGES = {
    "sample": {
        "ages": list(range(1, 12)),
        "counts": [21, 118, 196, 104, 62, 30, 19, 8, 6, 2, 1],
    }
}

# Simulated with Z = 1.8: a row of 2 cm classes from 4 cm for each month.
_MONTHS = (
    (1, 38, 105, 65, 0, 29, 10, 4),
    (0, 13, 94, 83, 0, 27, 11, 6),
    (0, 4, 50, 121, 8, 6, 23, 7),
    (0, 0, 2, 82, 49, 3, 17, 4),
    (2, 3, 0, 20, 98, 0, 25, 7),
    (38, 114, 1, 2, 68, 40, 18, 5),
    (24, 244, 83, 0, 23, 76, 14, 6),
    (12, 209, 199, 9, 3, 61, 10, 5),
    (2, 100, 244, 58, 0, 69, 15, 12),
    (0, 73, 180, 80, 1, 51, 12, 10),
    (4, 59, 169, 66, 0, 42, 17, 4),
    (2, 48, 148, 57, 0, 31, 12, 5),
)
SEASONAL = {
    "growth": {"linf": 20, "k": 0.9},
    "seasonality": {"amplitude": 1, "summer_point": 0.4, "anchor": 0.3},
    "samples": [
        {
            "date": f"2021-{month:02}-15",
            "sample": {
                "lengths": list(range(4, 20, 2)),
                "counts": list(counts),
                "class_width": 2,
                "class_label": "lower",
            },
        }
        for month, counts in enumerate(_MONTHS, 1)
    ],
}
