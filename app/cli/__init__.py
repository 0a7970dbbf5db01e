"""The `fishmort` command."""

import os


def main() -> None:
    # The arrays are too small to gain from threads, which would only fight other requests for
    # cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from app.cli.commands import commands

    commands(prog_name="fishmort")
