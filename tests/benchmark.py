#!/usr/bin/python3
"""Measures tickbound's time as a ratio to clang-19's on the same files, in the same run."""

import argparse
import json
import shlex
import shutil
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from generator import shapes
from harness.tables import markdown
from harness.timing import REPEATS, Run, fastest, measure
from harness.tool import ROOT, Json, add_tool_option

CLANG = ["clang-19", "-w", "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int"]
LIMITS = ("timeout", "memory-limit", "internal-fault")


def programs(tool: Path, folder: Path) -> None:
    """Small files, each alone and then all in one call."""
    files = sorted(folder.glob("*.c"))
    pairs = [(fastest([*CLANG, "-fsyntax-only", file]), fastest([tool, "--timings", file])) for file in files]
    parse = statistics.mean(clang.seconds for clang, _ in pairs)
    alone = sorted((ours for _, ours in pairs), key=lambda run: run.seconds)
    runs = {"the median program": alone[len(alone) // 2], "the slowest program": alone[-1],
            f"all {len(files)}, -j 2": fastest([tool, "--timings", "-j", "2", *files])}
    print(f"P, the mean time of clang-19 -fsyntax-only: {parse * 1000:.0f} ms")
    print(f"{sum(run.seconds > 1.5 * parse for run in alone)} of {len(files)} programs take more than 1.5 P")
    print(markdown(["run", "time", "MiB", "phases"],
                   [[name, f"{run.seconds / parse:.1f} P", f"{run.memory:.0f}", run.phases()]
                    for name, run in runs.items()]))


def build_time(entries: list[Json], jobs: int) -> float:
    def compile_one(entry: Json) -> Run:
        flags = [word for word in entry.get("arguments") or shlex.split(entry["command"])
                 if word.startswith(("-D", "-I", "-std"))]
        return measure([*CLANG, "-O2", *flags, "-c", entry["file"], "-o", "/dev/null"], Path(entry["directory"]))

    start = time.monotonic()
    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(compile_one, entries))
    return time.monotonic() - start


def edit_leaf(folder: Path, report: Json, name: str) -> None:
    """Puts a loop on lines of its own at the start of the function."""
    function = next(item for item in report["functions"] if item["name"] == name)
    path = folder / function["file"]
    lines = path.read_text(errors="surrogateescape").splitlines(keepends=True)
    rest = "".join(lines[function["line"] - 1:]).replace("{", "{\n  for (int edit = 0; edit < 3; edit++) {}\n", 1)
    path.write_text("".join(lines[:function["line"] - 1]) + rest, errors="surrogateescape")


def project(tool: Path, source: Path, leaves: list[str]) -> None:
    """Works on a copy of a folder that holds sources and their compile_commands.json."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(source, Path(scratch) / "copy"))
        database = folder / "compile_commands.json"
        database.write_text(database.read_text().replace(str(source.resolve()), str(folder)))
        build = min(build_time(json.loads(database.read_text()), 2) for _ in range(REPEATS))
        command: list[str | Path] = [tool.resolve(), "-p", ".", "--timings", "--format", "json"]
        double, single = (fastest([*command, "-j", jobs], folder) for jobs in "21")
        first = measure([*command, "-j", "2", "--cache", "cache"], folder)
        report = json.loads(first.output)
        cut_off = sum(any(item["kind"] in LIMITS for item in function["obstacles"]) for function in report["functions"])
        rows = [["-j 2", f"{double.seconds / build:.1f} times the build, {double.memory:.0f} MiB; {double.phases()}"],
                ["cut off by a limit", f"{cut_off} of {len(report['functions'])} functions"],
                ["-j 1", f"{single.seconds / double.seconds:.2f} times -j 2, "
                         f"{'the same' if single.output == double.output == first.output else 'OTHER'} bytes"]]
        for leaf in [None, *leaves]:
            if leaf:
                edit_leaf(folder, report, leaf)
            again = measure([*command, "-j", "2", "--cache", "cache"], folder)
            report = json.loads(again.output)
            rows.append([f"after an edit to {leaf}" if leaf else "again",
                         f"{again.seconds / first.seconds:.0%} of the first run with the cache"])
    print(f"clang-19 -O2 on 2 cores: {build:.1f} s")
    print(markdown(["run", "result"], rows))


def scaling(tool: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        def run(text: str) -> tuple[Run, str]:
            (Path(scratch) / "a.c").write_text(text)
            result = measure([tool, "-j", "1", "--format", "json", Path(scratch) / "a.c"])
            is_bounded = all(item["peak"]["upper"]["expr"] for item in json.loads(result.output)["functions"])
            return result, "yes" if is_bounded else "no"

        rows = []
        for name, (shape, size) in shapes.GROWN.items():
            (small, _), (large, is_bounded) = run(shape(size)), run(shape(10 * size))
            rows.append([f"{size} to {10 * size} {name}", f"{large.seconds / small.seconds:.1f} times",
                         f"{large.memory / small.memory:.1f} times", is_bounded])
        for name, text in shapes.FIXED.items():
            result, is_bounded = run(text)
            rows.append([name, f"{result.seconds:.1f} s", f"{result.memory:.0f} MiB", is_bounded])
    print(markdown(["program", "time", "memory", "bounded"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_tool_option(parser)
    kinds = parser.add_subparsers(dest="kind", required=True)
    kinds.add_parser("programs", help=programs.__doc__).add_argument(
        "folder", nargs="?", type=Path, default=ROOT / "c4b-suite" / "programs")
    whole = kinds.add_parser("project", help=project.__doc__)
    whole.add_argument("folder", type=Path)
    whole.add_argument("leaves", nargs="*", metavar="function", help="edit each in turn, and run again with the cache")
    kinds.add_parser("scaling", help="Generated programs, grown tenfold in one direction each.")
    options = parser.parse_args()
    if options.kind == "programs":
        programs(options.tool, options.folder)
    elif options.kind == "project":
        project(options.tool, options.folder, options.leaves)
    else:
        scaling(options.tool)


if __name__ == "__main__":
    main()
