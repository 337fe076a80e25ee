#!/usr/bin/python3
"""Checks C programs against their inline expectations, and their bounds against native runs."""

import argparse
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness.annotations import default_grid, read_annotations
from harness.c_source import Source
from harness.expectations import fault
from harness.native import Laboratory, NativeError, Observation
from harness.soundness import false_bounds
from harness.tool import ROOT, ToolError, add_tool_option, analyze, functions_by_name


def check_file(tool: Path, laboratory: Laboratory, path: Path, only: str) -> dict[str, list[str]]:
    """The faults of each annotated function."""
    source = Source(path.read_text())
    of_file, annotated = read_annotations(source)
    if not annotated:
        raise ValueError("no function has an annotation")
    annotated = {name: notes for name, notes in annotated.items() if only in name}
    if not annotated:
        return {}
    arguments = [str(path), "-j", "1", *(f"--function={name}" for name in annotated),
                 *(f"--metric={metric}" for metric in of_file.all("metric")),
                 *shlex.split(of_file.joined("options"))]
    report = analyze(tool, arguments)
    functions = functions_by_name(report)
    experiments = [experiment for name, notes in annotated.items()
                   if (experiment := notes.experiment(source.definitions[name]))]
    runs: dict[str, list[Observation]] = {}
    if experiments:
        flags = [*(arguments[arguments.index("--") + 1:] if "--" in arguments else []), f"-I{path.parent}"]
        observations = laboratory.observe(source, experiments, functions, report["metric"], flags)
        runs = {experiment.function: seen for experiment, seen in zip(experiments, observations)}

    faults = {}
    for name, notes in annotated.items():
        function = functions[name]
        faults[name] = ["FALSE BOUND: " + message for message in false_bounds(function, runs.get(name, []))]
        if runs.get(name) == []:
            faults[name].append("every native run was undefined or broke an assumption")
        names = [*source.definitions[name].parameters, *(item["id"] for item in function["inputs"])]
        points = [seen.point | seen.inputs for seen in runs[name]] if name in runs else default_grid(names)
        faults[name] += [f"expected {expectation}, but {message}" for expectation in notes.all("expect")
                         if (message := fault(function, expectation, points))]
    return faults


def programs_in(path: Path, scratch: Path) -> Iterator[Path]:
    """The file itself, or each of its cases as a file: the text before the first case, and its own."""
    prelude, *cases = re.split(r"^// case (\S+)\n", path.read_text(), flags=re.M)
    if not cases:
        yield path
    for name, text in zip(cases[::2], cases[1::2]):
        notes = "".join(re.findall(r"^// (?:run|setup|expect): .*\n", text, flags=re.M))
        text = re.sub(r"^// (?:run|setup|expect): .*\n", "", text, flags=re.M)
        notes += "" if "// run:" in notes else "// run: n=0..5\n"
        case = scratch / f"{path.stem}.{name}.c"
        case.write_text(prelude + re.sub(r"^(?=.*\bvoid f\()", lambda _: notes, text, count=1, flags=re.M))
        yield case


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: all under tests/programs")
    parser.add_argument("--only", default="", metavar="TEXT", help="check the functions whose name holds this")
    add_tool_option(parser)
    options = parser.parse_args()
    passed = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        laboratory = Laboratory(Path(scratch))
        files = options.files or sorted((ROOT / "tests" / "programs").rglob("*.c"))
        for path in (program for file in files for program in programs_in(file, Path(scratch))):
            try:
                faults = check_file(options.tool, laboratory, path, options.only)
            except (ToolError, NativeError, ValueError, OSError) as error:
                faults = {"(whole file)": [str(error)]}
            for name, messages in faults.items():
                for message in messages:
                    print(f"{path.name}: {name}: {message}")
                failed += bool(messages)
                passed += not messages
    print(f"programs: {passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
