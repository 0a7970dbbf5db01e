"""Published samples that several of the catalogue's examples use."""

from typing import Any


def _classes(first: int, width: int, counts: tuple[int, ...]) -> dict[str, Any]:
    lengths = [first + width * number for number in range(len(counts))]
    return {
        "lengths": lengths,
        "counts": list(counts),
        "class_width": width,
        "class_label": "lower",
    }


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
            "sample": _classes(4, 2, counts),
        }
        for month, counts in enumerate(_MONTHS, 1)
    ],
}

# Simulated with Z rising from 0.45 in 2015 to 0.9 in 2018: a row of 5 cm classes for each year.
_YEARS = (
    (2, 9, 38, 83, 74, 68, 65, 51, 45, 41, 47, 29, 23, 9, 8, 8),
    (2, 4, 28, 68, 88, 94, 65, 50, 45, 38, 36, 33, 19, 9, 12, 5, 4),
    (1, 5, 26, 61, 76, 84, 87, 77, 47, 32, 36, 25, 12, 11, 7, 10, 3),
    (0, 4, 29, 68, 99, 75, 52, 52, 58, 36, 32, 30, 25, 23, 7, 8, 1, 0, 1),
    (0, 14, 48, 68, 74, 76, 68, 54, 50, 33, 37, 25, 21, 17, 6, 5, 3, 1),
    (3, 9, 39, 93, 96, 90, 61, 51, 35, 32, 27, 22, 18, 8, 10, 0, 4, 1, 1),
    (4, 13, 44, 110, 106, 70, 69, 44, 44, 29, 33, 7, 7, 15, 1, 3, 0, 0, 1),
    (0, 14, 65, 119, 117, 94, 61, 39, 33, 16, 14, 12, 4, 2, 5, 4, 1),
    (3, 8, 53, 132, 106, 100, 72, 52, 29, 11, 16, 4, 5, 5, 3, 0, 1),
    (5, 14, 56, 103, 112, 89, 79, 50, 33, 26, 17, 4, 6, 4, 1, 1),
    (3, 13, 62, 133, 113, 89, 70, 47, 19, 22, 15, 5, 4, 1, 2, 1, 1),
    (1, 14, 36, 104, 158, 92, 79, 45, 30, 18, 10, 5, 3, 0, 5),
)
YEARS = {
    "growth": {"linf": 100, "k": 0.2},
    "natural_mortality": {"value": 0.3},
    "maturity": {"l50": 50, "l95": 60},
    "samples": [
        {"year": year, "sample": _classes(20, 5, counts)}
        for year, counts in enumerate(_YEARS, 2013)
    ],
}

# Simulated with L∞ = 40, K = 0.8 and Z = 1.8: a row of 2 cm classes for every other month.
_PULSED = (
    (0, 0, 0, 0, 5, 39, 80, 91, 28, 8, 1, 6, 14, 13, 6, 5, 2, 2),
    (0, 0, 0, 0, 0, 2, 24, 80, 75, 54, 11, 6, 9, 17, 8, 7, 4, 2, 1),
    (1, 1, 1, 1, 0, 0, 2, 13, 63, 93, 50, 17, 10, 14, 14, 11, 2, 3, 3),
    (4, 10, 23, 47, 7, 0, 0, 2, 11, 44, 59, 45, 18, 7, 5, 11, 3, 2, 1, 1),
    (0, 1, 14, 83, 91, 24, 6, 0, 0, 5, 13, 18, 28, 6, 2, 6, 2, 1),
    (0, 0, 0, 12, 78, 83, 62, 14, 1, 2, 3, 12, 12, 14, 2, 1, 2, 2),
)
MONTHLY = {
    "samples": [
        {"date": f"2021-{2 * at + 1:02}-15", "sample": _classes(4, 2, counts)}
        for at, counts in enumerate(_PULSED)
    ]
}
