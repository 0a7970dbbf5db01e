"""Long simulations and timings. Run one with `python -m benchmarks.<name>`."""

import os

# As `fishmort` does: the service runs one computation on one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
