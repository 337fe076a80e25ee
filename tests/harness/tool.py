"""Calls the tickbound binary."""

import argparse
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
DEFAULT_TOOL = ROOT / "build" / "tickbound"

Json = dict[str, Any]


class ToolError(Exception):
    """tickbound gave no report, or ended with a status that the caller does not accept."""


def add_tool_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL, help="the binary (default: build/tickbound)")


def analyze(tool: Path, arguments: Sequence[str | Path], accepted: Sequence[int] = (0,),
            command: Sequence[str] = ()) -> Json:
    try:
        run = subprocess.run([tool, *command, "--format", "json", *arguments], capture_output=True, text=True,
                             errors="replace", timeout=1800)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ToolError(str(error)) from error
    if run.returncode not in accepted or not run.stdout:
        raise ToolError(f"tickbound ended with status {run.returncode}: {run.stderr.strip()}")
    report: Json = json.loads(run.stdout)
    return report


def verify(tool: Path, arguments: Sequence[str | Path]) -> list[Json]:
    assertions: list[Json] = analyze(tool, arguments, (0, 1), ["verify"])["assertions"]
    return assertions


def functions_by_name(report: Json) -> dict[str, Json]:
    return {function["name"]: function for function in report["functions"]}
