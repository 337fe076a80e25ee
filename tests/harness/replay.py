"""Runs the C test of a worst-case input."""

import json
import subprocess
from pathlib import Path

from harness.tool import ROOT, Json


def native_peak(tool: Path, report: Json, folder: Path, compiler: str = "gcc") -> int:
    """What the one function of a report of `explain` costs in its test, as `measure` counts it."""
    (function,) = report["functions"]
    (folder / "worst.json").write_text(json.dumps(report))
    (folder / "worst.c").write_text(function["explanation"]["worst_input"]["test"])

    def run(*command: str | Path) -> bytes:
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, timeout=120).stdout

    (folder / "worst.json.records").unlink(missing_ok=True)
    run(tool, "measure", "build", "worst.json", compiler, "-w", "-I", ROOT / "include", "worst.c", "-o", "worst")
    run("./worst")
    (measurement,) = json.loads(run(tool, "measure", "check", "worst.json", "--format", "json"))["measurements"]
    return int(measurement["highest_peak"])
