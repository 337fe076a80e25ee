#!/usr/bin/python3
"""Analyses Csmith's random programs and runs them under `tickbound measure`.

Fails if tickbound crashes, hangs or refuses one, or if a run breaks a bound.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from harness.tool import ToolError, add_tool_option, analyze

FLAGS = ["-isystem", "/usr/include/csmith"]
# Some of the programs never end. What they have done by then is recorded all the same.
SECONDS_TO_RUN = 1


def measure(tool: Path, seed: int, timeout: str, scratch: Path) -> Counter[str]:
    source, report, binary = scratch / "a.c", scratch / "a.json", scratch / "a"
    subprocess.run(["csmith", "--seed", str(seed), "--max-funcs", "4", "-o", source], cwd=scratch, check=True)
    report.write_text(json.dumps(analyze(tool, [source, "-j", "1", "--timeout", timeout, "--entry", "main",
                                                "--", *FLAGS])))
    build = subprocess.run([tool, "measure", "build", report, "gcc", "-w", *FLAGS, source, "-o", binary],
                           capture_output=True, text=True)
    if build.returncode != 0 or build.stderr:
        raise ToolError(build.stderr)
    with suppress(subprocess.TimeoutExpired):
        subprocess.run([binary], stdout=subprocess.DEVNULL, timeout=SECONDS_TO_RUN)
    return Counter(analyze(tool, [report], command=["measure", "check"])["totals"])


def check(tool: Path, seed: int, timeout: str) -> Counter[str]:
    with tempfile.TemporaryDirectory() as scratch:
        try:
            return measure(tool, seed, timeout, Path(scratch))
        except ToolError as error:
            print(f"seed {seed}: {error}", flush=True)
            return Counter(faults=1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_tool_option(parser)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--timeout", default="0.5", help="seconds per function (default: %(default)s)")
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args()
    start = time.monotonic()
    with ThreadPoolExecutor(options.jobs) as pool:
        totals = sum(pool.map(lambda seed: check(options.tool, seed, options.timeout),
                              range(options.seed, options.seed + options.count)), Counter[str]())
    print(f"{totals['called_functions']} functions ran; the worst case was checked for {totals['checked_functions']}, "
          f"in {totals['checked_calls']} of {totals['calls']} calls; so were {totals['checked_loops']} loops")
    print(f"{options.count} programs, {totals['faults']} faults, {time.monotonic() - start:.0f} s")
    return 1 if totals["faults"] or not totals["checked_calls"] else 0


if __name__ == "__main__":
    sys.exit(main())
