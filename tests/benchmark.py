#!/usr/bin/python3
"""Measures tickbound's time as a ratio to clang-19's on the same files, in the same run."""

import argparse
import json
import shlex
import shutil
import statistics
import tempfile
from pathlib import Path

from generator import shapes
from harness.tables import markdown
from harness.timing import REPEATS, Run, fastest, measure
from harness.tool import ROOT, Json, add_tool_option

CLANG = ["clang-19", "-w", "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int"]
LIMITS = ("timeout", "memory-limit", "pointer-limit", "internal-fault")
EDITS = {"an edit that costs nothing": "{ volatile int edit = 0; (void)edit; }",
         "a new loop": "for (int edit = 0; edit < 3; edit++) {}"}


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


def build_time(entries: list[Json]) -> float:
    """The CPU time."""
    def compile_one(entry: Json) -> Run:
        flags = [word for word in entry.get("arguments") or shlex.split(entry["command"])
                 if word.startswith(("-D", "-I", "-std"))]
        return measure([*CLANG, "-O2", *flags, "-c", entry["file"], "-o", "/dev/null"], Path(entry["directory"]))

    return sum(compile_one(entry).cpu for entry in entries)


def prepend(folder: Path, report: Json, name: str, statement: str) -> None:
    """Puts the statement on a line of its own at the start of the function."""
    function = next(item for item in report["functions"] if item["name"] == name)
    path = folder / function["file"]
    lines = path.read_text(errors="surrogateescape").splitlines(keepends=True)
    rest = "".join(lines[function["line"] - 1:]).replace("{", f"{{\n  {statement}\n", 1)
    path.write_text("".join(lines[:function["line"] - 1]) + rest, errors="surrogateescape")


def project(tool: Path, source: Path, leaves: list[str], repeats: int) -> None:
    """Works on a copy of a folder that holds sources and their compile_commands.json. Times are CPU times."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(source, Path(scratch) / "copy"))
        database = folder / "compile_commands.json"
        entries = json.loads(database.read_text().replace(str(source.resolve()), str(folder)))
        database.write_text(json.dumps(entries))
        command: list[str | Path] = [tool.resolve(), "-p", ".", "--timings", "--format", "json", "-j", "2"]
        pairs = [(build_time(entries), measure(command, folder)) for _ in range(repeats)]
        build, plain = min(time for time, _ in pairs), min((run for _, run in pairs), key=lambda run: run.cpu)
        report = json.loads(plain.output)
        cut_off = sum(any(item["kind"] in LIMITS for item in function["obstacles"]) for function in report["functions"])
        rows = [["all", f"{plain.cpu / build:.2f} times the build, {plain.memory:.0f} MiB; {plain.phases()}"],
                ["cut off by a limit", f"{cut_off} of {len(report['functions'])} functions"]]
        for leaf in leaves:
            rows.append([f"--function {leaf}",
                         f"{measure([*command, '--function', leaf], folder).cpu / build:.2f} times the build"])
        database.write_text(json.dumps(entries[::-1]))
        command += ["--cache", "cache"]
        first = measure(command, folder)
        rows.append(["the files reversed", "the same bytes" if first.output == plain.output else "OTHER bytes"])
        rows.append(["again with the cache", f"{measure(command, folder).cpu / first.cpu:.1%} of the first run"])
        for leaf in leaves:
            for edit, statement in EDITS.items():
                prepend(folder, report, leaf, statement)
                again = measure(command, folder)
                report = json.loads(again.output)
                rows.append([f"{edit} in {leaf}", f"{again.cpu / first.cpu:.1%} of the first run"])
    print(f"clang-19 -O2: {build:.1f} s")
    print(markdown(["run", "result"], rows))


def scaling(tool: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        def run(text: str) -> tuple[Run, str]:
            (Path(scratch) / "a.c").write_text(text)
            result = measure([tool, "-j", "1", "--format", "json", Path(scratch) / "a.c"])
            is_bounded = all(item["peak"]["upper"]["expr"] for item in json.loads(result.output)["functions"])
            return result, "yes" if is_bounded else "no"

        rows = []
        # First, since a child's peak memory starts from this process's, which large reports raise.
        for name, text in shapes.FIXED.items():
            result, is_bounded = run(text)
            rows.append([name, f"{result.seconds:.1f} s", f"{result.memory:.0f} MiB", is_bounded])
        for name, (shape, size) in shapes.GROWN.items():
            (small, _), (large, is_bounded) = run(shape(size)), run(shape(10 * size))
            rows.append([f"{size} to {10 * size} {name}", f"{large.seconds / small.seconds:.1f} times",
                         f"{large.memory / small.memory:.1f} times", is_bounded])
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
    whole.add_argument("--repeats", type=int, default=REPEATS, help="runs without the cache; the fastest counts")
    kinds.add_parser("scaling", help="Generated programs, grown tenfold in one direction each.")
    options = parser.parse_args()
    if options.kind == "programs":
        programs(options.tool, options.folder)
    elif options.kind == "project":
        project(options.tool, options.folder, options.leaves, options.repeats)
    else:
        scaling(options.tool)


if __name__ == "__main__":
    main()
