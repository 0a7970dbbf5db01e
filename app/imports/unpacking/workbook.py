"""Spreadsheets to tables."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from app import limits
from app.errors import InputError
from app.imports.cells.table import Table

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
READER = "app.imports.unpacking.workbook_process"
# Where the package lies, which need not be on the path of a new process.
HOME = Path(__file__).parents[3]


@dataclass(frozen=True)
class Workbook:
    names: list[str]
    tables: dict[str, Table]
    """The sheet asked for, or else every visible sheet that holds anything."""


def is_workbook(data: bytes) -> bool:
    return data.startswith(SIGNATURES)


def read_workbook(data: bytes, sheet: str | None) -> Workbook:
    """Read in a process of bounded memory and time.

    A few bytes can describe a sheet of billions of cells, and when the parser cannot allocate
    those it aborts the process that it runs in.
    """
    settings = {
        "sheet": sheet,
        "memory": limits.WORKBOOK_MEMORY_BYTES,
        "unpacked": limits.WORKBOOK_UNPACKED_BYTES,
        "cells": limits.WORKBOOK_CELLS,
    }
    try:
        process = subprocess.run(
            [sys.executable, "-m", READER, json.dumps(settings)],
            cwd=HOME,
            input=data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            check=True,
        )
        answer = json.loads(process.stdout)
    except subprocess.SubprocessError:
        answer = {"fault": "too_large"}
    if answer.get("fault") == "too_large":
        raise InputError(
            "limit_exceeded",
            f"The workbook is damaged, or unpacks to more than {limits.WORKBOOK_CELLS:,} cells or "
            f"{limits.WORKBOOK_UNPACKED_BYTES // 2**20} MiB. Save the table alone, as CSV.",
        )
    if "fault" in answer:
        raise InputError(
            "unreadable_file",
            "The file is not a readable workbook: it may be damaged, locked by a password, or have "
            "a stray cell far outside its table. Save the table alone, as xlsx or CSV.",
        )
    return Workbook(answer["names"], {name: Table.of(rows) for name, rows in answer["sheets"]})
