"""The `fishmort` command."""

import os


def main() -> None:
    # The arrays are too small to gain from threads, which would only fight other requests for
    # cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from app.cli.commands import commands
    from app.cli.terminal import spell_out_symbols

    spell_out_symbols()
    commands(prog_name="fishmort")
