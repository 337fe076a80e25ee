#!/usr/bin/python3
"""Compares tickbound with C4B on C4B's 35 benchmarks. docs/c4b.md explains the columns."""

import argparse
import json
import math
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tests"))

from harness.annotations import read_annotations  # noqa: E402
from harness.c_source import Definition, Source  # noqa: E402
from harness.formula import best_value  # noqa: E402
from harness.native import Experiment, Laboratory, NativeError, Observation  # noqa: E402
from harness.soundness import false_bounds  # noqa: E402
from harness.tables import markdown, read_tsv  # noqa: E402
from harness.tool import Json, ToolError, add_tool_option, analyze, functions_by_name  # noqa: E402
from verdict import VERDICTS, decide  # noqa: E402

RECORD = HERE / "verdicts.tsv"
QUALITIES = ["bounded", "worst_is_exact", "best_varies"]


def experiment_for(name: str, entry: Definition) -> Experiment:
    """The grid that our own version of the program gives; any parameter that it lacks is 0."""
    _, annotated = read_annotations(Source((HERE / "programs" / f"{name}.c").read_text()))
    (notes,) = annotated.values()
    experiment = notes.experiment(entry)
    assert experiment is not None
    unset = {parameter: 0 for parameter in entry.parameters if not re.search(rf"\b{parameter}\[", experiment.setup)}
    experiment.points = [unset | point for point in experiment.points]
    return experiment


def execution_summary(function: Json, runs: list[Observation]) -> Json:
    worsts = [(best_value(function["peak"]["upper"], "upper", seen.inputs), seen.costs["peak", "upper"])
              for seen in runs]
    returning = [seen for seen in runs if ("final", "lower") in seen.costs]
    bests = [(best_value(function["final"]["lower"], "lower", seen.inputs), seen.costs["final", "lower"])
             for seen in returning]
    dearest = max(returning, key=lambda seen: seen.costs["peak", "upper"])
    return {
        "inputs_tried": len(runs),
        "worst_is_exact": all(bound is not None and math.floor(bound) == real for bound, real in worsts),
        "best_is_exact": all(bound is not None and math.ceil(bound) == real for bound, real in bests),
        "best_varies": len({math.ceil(bound) for bound, _ in bests if bound is not None}) > 1,
        "executed": {"at": dearest.inputs, "worst": dearest.costs["peak", "upper"],
                     "best": dearest.costs["final", "lower"]},
        "false_bounds": false_bounds(function, runs),
    }


def compare(tool: Path, laboratory: Laboratory, folder: Path, benchmark: dict[str, str]) -> Json:
    name, metric = benchmark["name"], benchmark["metric"]
    theirs, precondition = (None if benchmark[key] == "none" else benchmark[key] for key in ("bound", "precondition"))
    path = folder / f"{name}.c"
    source = Source(path.read_text())
    entry = list(source.definitions.values())[-1]
    start = time.monotonic()
    functions = functions_by_name(analyze(tool, [path, "--metric", metric, "--function", entry.name, "--no-loops"]))
    seconds = time.monotonic() - start
    function = functions[entry.name]
    (runs,) = laboratory.observe(source, [experiment_for(name, entry)], functions, metric)
    worst = function["peak"]["upper"]
    return {"name": name, "metric": metric, "worst": worst, "best": function["final"]["lower"], "c4b": theirs,
            "bounded": worst["expr"] is not None, "verdict": decide(worst, theirs, precondition),
            **execution_summary(function, runs), "seconds": round(seconds, 3)}


def totals(rows: list[Json]) -> Json:
    verdicts = Counter(row["verdict"] for row in rows)
    return {"programs": len(rows), **{key: sum(row[key] for row in rows) for key in [*QUALITIES, "best_is_exact"]},
            "verdicts": {verdict: verdicts[verdict] for verdict in VERDICTS},
            "seconds": round(sum(row["seconds"] for row in rows), 1)}


def table(rows: list[Json]) -> str:
    def bound(item: Json) -> str:
        return f"`{item['text']}`" + (f" +{len(item['cases'])}" if item["cases"] else "")

    def executed(run: Json) -> str:
        at = ", ".join(f"{name}={value}" for name, value in run["at"].items())
        return f"{run['best']}..{run['worst']}" + (f" at {at}" if at else "")

    counts = totals(rows)
    verdicts = counts["verdicts"]
    return markdown(
        ["Program", "Worst case", "C4B", "Verdict", "Best case", "Exact", "Executed", "Seconds"],
        [[row["name"], bound(row["worst"]), f"`{row['c4b'] or 'none'}`", row["verdict"], bound(row["best"]),
          ", ".join(side for side in ("worst", "best") if row[side + "_is_exact"]), executed(row["executed"]),
          f"{row['seconds']:.2f}"] for row in rows]) + f"""
Of {counts["programs"]} programs, analysed in {counts["seconds"]} s:
- {counts["bounded"]} have a worst case
- {verdicts["tighter"] + verdicts["equal"]} are at no input above C4B's bound
- {", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())}
- {counts["worst_is_exact"]} equal the executed worst case at every input tried, and {counts["best_is_exact"]} the best
- {counts["best_varies"]} have a best case that is not constant"""


def setbacks(row: Json, recorded: dict[str, str]) -> list[str]:
    lost = [f"`{key}` no longer holds" for key in QUALITIES if recorded[key] == "yes" and not row[key]]
    if VERDICTS.index(row["verdict"]) > VERDICTS.index(recorded["verdict"]):
        lost.append(f"the verdict went from {recorded['verdict']} to {row['verdict']}")
    return lost


def write_record(rows: list[Json]) -> None:
    lines = [["name", "verdict", *QUALITIES],
             *([row["name"], row["verdict"], *("yes" if row[key] else "no" for key in QUALITIES)] for row in rows)]
    RECORD.write_text("# Written by compare.py --record.\n" + "".join("\t".join(line) + "\n" for line in lines))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=HERE / "programs",
                        help="holds NAME.c for each benchmark, such as C4B's own mubench folder")
    parser.add_argument("--format", choices=["table", "json"], default="table")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--only", default="", metavar="TEXT", help="the programs whose name holds this")
    mode.add_argument("--record", action="store_true", help="write the results to verdicts.tsv")
    parser.add_argument("--check", action="store_true", help="fail if a result is worse than in verdicts.tsv")
    add_tool_option(parser)
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    benchmarks = [item for item in read_tsv(HERE / "c4b-bounds.tsv") if options.only in item["name"]]
    try:
        with tempfile.TemporaryDirectory() as scratch:
            laboratory = Laboratory(Path(scratch))
            rows = [compare(options.tool, laboratory, options.folder, benchmark) for benchmark in benchmarks]
    except (OSError, ToolError, NativeError) as error:
        print(f"compare.py: {error}", file=sys.stderr)
        return 2
    print(json.dumps({"programs": rows, "totals": totals(rows)}, indent=2) if options.format == "json" else table(rows))
    faults = [f"{row['name']}: FALSE BOUND: {message}" for row in rows for message in row["false_bounds"]]
    if options.check:
        recorded = {item["name"]: item for item in read_tsv(RECORD)}
        faults += [f"{row['name']}: {message}" for row in rows for message in setbacks(row, recorded[row["name"]])]
    for fault in faults:
        print(fault, file=sys.stderr)
    if options.record and not faults:
        write_record(rows)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
