#!/usr/bin/python3
"""Runs `tickbound verify` on a folder of SV-COMP programs, and counts the verdicts.

A program is unsafe if its name holds `false-unreach-call`, and safe if it holds no verdict or `true-unreach-call`.
"""

import argparse
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from harness.tables import markdown
from harness.tool import ToolError, add_tool_option, verify

# Of a program's verdicts, the first here stands for it.
VERDICTS = ["error", "violated", "unknown", "proved"]


@dataclass
class Result:
    path: Path
    is_safe: bool
    verdict: str
    seconds: float
    detail: str

    def is_expected(self) -> bool:
        return self.verdict == ("proved" if self.is_safe else "violated")

    def is_alarming(self) -> bool:
        return not self.is_expected() and self.verdict != "unknown"


def measure(options: argparse.Namespace, path: Path) -> Result:
    start = time.monotonic()
    try:
        assertions = verify(options.tool, [path, "-j", "1", "--timeout", str(options.timeout), "--", *options.flag])
        verdict = min((assertion["verdict"] for assertion in assertions), key=VERDICTS.index, default="proved")
        detail = "; ".join(sorted({assertion.get("reason") or assertion.get("method") or f"line {assertion['line']}"
                                   for assertion in assertions if assertion["verdict"] == verdict}))
    except ToolError as error:
        verdict, detail = "error", str(error).splitlines()[0]
    return Result(path.relative_to(options.corpus), "false-unreach-call" not in path.name, verdict,
                  time.monotonic() - start, detail or "no assertion")


def summary(results: list[Result]) -> str:
    def row(name: str, group: list[Result]) -> list[object]:
        cells: list[object] = [name]
        for is_safe in (True, False):
            verdicts = [result.verdict for result in group if result.is_safe == is_safe]
            cells += [len(verdicts), verdicts.count("proved"), verdicts.count("violated")]
        return [*cells, f"{sum(result.seconds for result in group) / max(1, len(group)):.2f}"]

    folders = sorted({result.path.parent for result in results} - {Path()})
    return markdown(["Folder", "Safe", "proved", "violated", "Unsafe", "proved", "violated", "Mean seconds"], [
        *(row(str(folder), [result for result in results if result.path.parent == folder]) for folder in folders),
        row("all", results)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder that holds C files at any depth")
    parser.add_argument("--only", default="", metavar="REGEX", help="the programs whose path matches")
    parser.add_argument("--list", choices=["misses", "all"], help="name these programs too")
    parser.add_argument("--flag", action="append", default=[], help="for the compiler, as in --flag=-m32; repeatable")
    parser.add_argument("--timeout", type=float, default=60, help="seconds per method (default: %(default)s)")
    add_tool_option(parser)
    options = parser.parse_args()
    results = []
    for path in sorted(options.corpus.rglob("*.c")):
        is_of_other_property = "unreach-call" not in path.name and re.search(r"_(true|false)-", path.name)
        if is_of_other_property or not re.search(options.only, str(path)):
            continue
        results.append(result := measure(options, path))
        if result.is_alarming() or options.list == "all" or (options.list and not result.is_expected()):
            print(f"{'UNEXPECTED ' * result.is_alarming()}{result.path}  {result.verdict}  {result.seconds:.2f} s  "
                  f"{result.detail}", flush=True)
    print(summary(results), end="")
    return 1 if not results or any(result.is_alarming() for result in results) else 0


if __name__ == "__main__":
    sys.exit(main())
