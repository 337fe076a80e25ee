#!/usr/bin/python3
"""Seeks a worst-case input for each of C4B's benchmarks, where its grid has the highest bound, and runs it natively."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tests"))

from compare import experiment_for  # noqa: E402
from harness.c_source import Source  # noqa: E402
from harness.formula import best_value  # noqa: E402
from harness.replay import native_peak  # noqa: E402
from harness.tables import markdown, read_tsv  # noqa: E402
from harness.tool import ToolError, add_tool_option, analyze  # noqa: E402


def reach(tool: Path, benchmark: dict[str, str]) -> tuple[str, str, int, int, int]:
    """The program, the inputs, the bound there, the cost of the run that was found, and its native cost."""
    path = HERE / "programs" / f"{benchmark['name']}.c"
    entry = list(Source(path.read_text()).definitions.values())[-1]
    arguments: list[str | Path] = [entry.name, path, "--metric", benchmark["metric"]]
    (function,) = analyze(tool, arguments, command=["explain"])["functions"]
    points = [{item["id"]: point.get("::" + item["source"], 0) if "position" not in item else point[item["id"]]
               for item in function["inputs"]} for point in experiment_for(benchmark["name"], entry).points]
    points.sort(key=lambda point: best_value(function["peak"]["upper"], "upper", point) or 0, reverse=True)
    # An `assume` may rule out all runs at a point.
    for at in dict.fromkeys(",".join(f"{name}={value}" for name, value in point.items()) for point in points):
        report = analyze(tool, [*arguments, "--worst-input", *(["--at", at] if at else [])], command=["explain"])
        if found := report["functions"][0]["explanation"].get("worst_input"):
            with tempfile.TemporaryDirectory() as scratch:
                return benchmark["name"], at, found["bound"], found["cost"], native_peak(tool, report, Path(scratch))
    raise ToolError(f"no run of {benchmark['name']} was found")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_tool_option(parser)
    tool = parser.parse_args().tool.resolve()
    try:
        rows = [reach(tool, benchmark) for benchmark in read_tsv(HERE / "c4b-bounds.tsv")]
    except (OSError, ToolError, subprocess.SubprocessError) as error:
        print(f"reach.py: {error}", file=sys.stderr)
        return 2
    print(markdown(["Program", "At", "Bound", "Found", "Native"], [[str(item) for item in row] for row in rows]))
    reached = sum(bound == cost for _, _, bound, cost, _ in rows)
    replayed = sum(cost == native for _, _, _, cost, native in rows)
    print(f"Of {len(rows)} runs, {reached} reach the bound, and {replayed} cost the same natively.")
    return 0 if replayed == len(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
