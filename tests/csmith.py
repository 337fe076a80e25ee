#!/usr/bin/python3
"""Runs tickbound on Csmith's random programs, and fails if it crashes, hangs or refuses one."""

import argparse
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness.tool import ToolError, add_tool_option, analyze


def fault_of(tool: Path, seed: int, timeout: str) -> str | None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["csmith", "--seed", str(seed), "--max-funcs", "4", "-o", "a.c"], cwd=scratch, check=True)
        try:
            analyze(tool, [Path(scratch) / "a.c", "-j", "1", "--timeout", timeout, "--no-loops", "--function", "main",
                           "--", "-isystem", "/usr/include/csmith"])
        except ToolError as error:
            return f"seed {seed}: {error}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_tool_option(parser)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--timeout", default="0.2", help="seconds per function (default: 0.2)")
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args()
    start = time.monotonic()
    with ThreadPoolExecutor(options.jobs) as pool:
        faults = list(filter(None, pool.map(lambda seed: fault_of(options.tool, seed, options.timeout),
                                            range(options.seed, options.seed + options.count))))
    print(*faults, f"{options.count} programs, {len(faults)} faults, {time.monotonic() - start:.0f} s", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
