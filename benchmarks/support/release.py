"""The released code, taken from git, for the guard and the timings to run beside today's."""

import io
import shutil
import subprocess
import zipfile
from pathlib import Path

COMMIT = "069a51d"


def unpack_release(folder: Path) -> Path | None:
    """Python that starts in the folder imports the released `app`. None without git's history."""
    if not shutil.which("git"):
        return None
    archive = subprocess.run(
        ["git", "archive", "--format=zip", COMMIT, "app"],
        cwd=Path(__file__).parents[2],
        capture_output=True,
    )
    if archive.returncode:
        return None
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder
