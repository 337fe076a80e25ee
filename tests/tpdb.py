#!/usr/bin/python3
"""Runs TPDB's Complexity_C_Integer programs, and counts the worst cases by the best known class."""

import argparse
import random
import re
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness.c_source import Source
from harness.native import Experiment, Laboratory, NativeError
from harness.soundness import false_bounds
from harness.tables import markdown, read_tsv
from harness.tool import Json, ToolError, add_tool_option, analyze


@dataclass
class Result:
    path: str
    # A class such as O(n^2), or `open`, `endless` or `not-run`.
    best_known: str
    seconds: float
    # The worst case, or why there is none.
    detail: str
    degree: int | None = None
    is_bounded: bool = False
    is_error: bool = False
    # With --run: the inputs from which a run was held against the bounds.
    points_run: int = 0

    def reaches_class(self) -> bool:
        known = degree_of(self.best_known)
        return self.degree is not None and known is not None and self.degree <= known


def degree_of(growth: str) -> int | None:
    match = re.fullmatch(r"O\((1|n)(?:\^(\d+))?\)", growth)
    return None if not match else 0 if match[1] == "1" else int(match[2] or 1)


def entry_function(source: Source) -> str:
    """The last function that no other calls."""
    uncalled = [name for name in source.definitions
                if not any(name in source.tokens[other.body.start:other.body.stop]
                           for other in source.definitions.values() if other.name != name)]
    return (uncalled or list(source.definitions))[-1]


def run_natively(text: str, function: Json) -> tuple[int, list[str]]:
    """How many small inputs gave a run, and the bounds that those break."""
    # The harness counts the calls of a function with a body, and explores the choices of `nondet`.
    source = Source(text + "\nint random() { return nondet(); }\n")
    parameters = list(source.definitions[function["name"]].parameters)
    axes = parameters + ["::" + item["source"] for item in function["inputs"] if item["id"] not in parameters]
    dice = random.Random(0)
    points = [{axis: dice.randint(low, 9) for axis in axes} for low in [-4, 0, 1] * (40 if axes else 1)]
    experiment = Experiment(function["name"], points, choices=range(-2, 5), ordered_runs=20, random_runs=40)
    with tempfile.TemporaryDirectory() as scratch:
        (seen,) = Laboratory(Path(scratch)).observe(source, [experiment], {function["name"]: function}, "iterations",
                                                    ["-Drandom=corpus_random"])
    return len(seen), false_bounds(function, seen)


def measure(options: argparse.Namespace, row: dict[str, str]) -> Result:
    path = options.corpus / row["path"]
    text = path.read_text(errors="replace")
    entry = entry_function(Source(text))
    arguments = [path, "--metric", "iterations", "--function", entry, "--no-loops", "--timeout", str(options.timeout)]
    start = time.monotonic()
    try:
        (function,) = analyze(options.tool, arguments)["functions"]
    except ToolError as error:
        return Result(row["path"], row["best"], time.monotonic() - start, str(error).splitlines()[0], is_error=True)
    worst = function["peak"]["upper"]
    reasons = ", ".join(sorted({obstacle["kind"] for obstacle in function["obstacles"]}))
    result = Result(row["path"], row["best"], time.monotonic() - start,
                    f"none ({reasons})" if worst["expr"] is None else worst["text"], worst["degree"],
                    worst["expr"] is not None)
    if options.run and result.is_bounded:
        try:
            result.points_run, faults = run_natively(text, function)
        except NativeError as error:
            faults = [str(error)]
        if faults:
            result.is_error, result.detail = True, faults[0]
    return result


def summary(results: list[Result]) -> str:
    def row(name: str, group: list[Result]) -> list[object]:
        return [name, len(group), sum(result.is_bounded for result in group),
                sum(result.reaches_class() for result in group),
                f"{sum(result.seconds for result in group) / max(1, len(group)):.2f}"]

    classes = sorted({result.best_known for result in results},
                     key=lambda name: (degree_of(name) is None, degree_of(name) or 0, name))
    return markdown(["Best known", "Programs", "With a worst case", "Of that class or lower", "Mean seconds"], [
        *(row(name, [result for result in results if result.best_known == name]) for name in classes),
        row("all that the competition ran", [result for result in results if result.best_known != "not-run"])])


LISTS: dict[str, Callable[[Result], bool]] = {
    "misses": lambda result: not result.is_bounded and degree_of(result.best_known) is not None,
    "loose": lambda result: result.is_bounded and degree_of(result.best_known) is not None
    and not result.reaches_class(),
    "slow": lambda result: result.seconds > 2,
    "unrun": lambda result: result.is_bounded and not result.points_run,
    "all": lambda result: True,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder Complexity_C_Integer")
    parser.add_argument("best", type=Path, help="a TSV file with the columns `path` and `best`")
    parser.add_argument("--only", default="", metavar="REGEX", help="the programs whose path or class matches")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="every Nth program alone")
    parser.add_argument("--list", action="append", default=[], choices=LISTS, help="name these programs; repeatable")
    parser.add_argument("--run", action="store_true", help="hold each bound against native runs on small inputs")
    parser.add_argument("--timeout", type=float, default=20, help="seconds per program (default: %(default)s)")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="programs at a time (default: %(default)s)")
    add_tool_option(parser)
    options = parser.parse_args()
    rows = [row for row in read_tsv(options.best) if re.search(options.only, f"{row['path']} {row['best']}")]
    results, failed = [], False
    with ThreadPoolExecutor(options.jobs) as pool:
        for result in pool.map(lambda row: measure(options, row), rows[::options.every]):
            results.append(result)
            alarm = "ERROR " if result.is_error else "BOUND ON AN ENDLESS PROGRAM " * (
                result.is_bounded and result.best_known == "endless")
            failed |= bool(alarm)
            if alarm or any(LISTS[name](result) for name in options.list):
                print(f"{alarm}{result.path}  {result.best_known}  {result.seconds:.2f} s  {result.detail}", flush=True)
    print(summary(results), end="")
    if options.run:
        print(f"{sum(result.points_run > 0 for result in results)} programs with a worst case were run natively")
    return 1 if failed or not results else 0


if __name__ == "__main__":
    sys.exit(main())
