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
