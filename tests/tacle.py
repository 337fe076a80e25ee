#!/usr/bin/python3
"""Bounds the annotated loops of TACLeBench's kernels from `main`, and holds each bound against a real run."""

import argparse
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness.native import run
from harness.tables import markdown
from harness.tool import add_tool_option, analyze

LINE_MARKER = re.compile(r'^# (\d+) "(.*)".*\n', re.M)
ANNOTATED = re.compile(r"^#pragma loopbound min \d+ max (\d+).*\n(?:\s|#.*\n)*(for|while|do)\b", re.M)
RECORDER = """
#include <stdio.h>
static long most[1000];
int note_body(int loop, long count) { if (count > most[loop]) most[loop] = count; return 0; }
int kernel_main(void);
int main(void) { kernel_main(); for (int i = 0; i < 1000; ++i) printf("%ld\\n", most[i]); }
"""


@dataclass
class Loop:
    file: Path
    line: int
    annotation: int
    observed: int = 0
    bound: int | None = None

    def verdict(self) -> str:
        if self.bound is None:
            return "none"
        if self.bound < self.observed:
            return "FALSE"
        return "equal" if self.bound == self.annotation else "above" if self.bound > self.annotation else "below"


def place_of(text: str, position: int) -> tuple[Path, int]:
    marker = list(LINE_MARKER.finditer(text, 0, position))[-1]
    return Path(marker[2]).resolve(), int(marker[1]) + text.count("\n", marker.end(), position)


def body_start(text: str, keyword_end: int, keyword: str) -> int:
    if keyword == "do":
        return keyword_end
    depth = 0
    for parenthesis in re.compile(r"[()]").finditer(text, keyword_end):
        depth += 1 if parenthesis[0] == "(" else -1
        if depth == 0:
            return parenthesis.end()
    raise ValueError("a loop's header does not end")


def instrumented(text: str, loops: list[Loop]) -> str:
    """Gives each entry to a loop a counter of its own, so that recursion does not disturb it."""
    insertions = []
    for match in ANNOTATED.finditer(text):
        number = len(loops)
        loops.append(Loop(*place_of(text, match.start(2)), int(match[1])))
        insertions += [(match.start(2), f"for (long count{number} = 0, once = 1; once; once = 0) "),
                       (body_start(text, match.end(), match[2]), f" if (note_body({number}, ++count{number})) ; else ")]
    for position, code in sorted(insertions, reverse=True):
        text = text[:position] + code + text[position:]
    return "int note_body(int, long);\n" + text


def observe(sources: list[Path]) -> list[Loop]:
    loops: list[Loop] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "recorder.c").write_text(RECORDER)
        for source in sources:
            text = run(["gcc", "-E", "-w", "-Dmain=kernel_main", source])
            (folder / f"{source.stem}.i").write_text(instrumented(text, loops))
        run(["gcc", "-w", "-fno-builtin", *sorted(folder.iterdir()), "-o", folder / "kernel"])
        for loop, count in zip(loops, run([folder / "kernel"]).split()):
            loop.observed = int(count)
    return loops


def measure(options: argparse.Namespace, kernel: Path) -> list[Loop]:
    sources = sorted(kernel.glob("*.c"))
    loops = observe(sources)
    report = analyze(options.tool, [*sources, "--entry", "main", "-j", "1", "--timeout", str(options.timeout)])
    bounds: dict[tuple[Path, int], list[int | None]] = {}
    for function in report["functions"]:
        for found in function["loops"]:
            bounds.setdefault((Path(found["file"]).resolve(), found["line"]), []).append(found.get("in_context"))
    for loop in loops:  # loops on one line come in the same order on both sides
        loop.bound = (bounds.get((loop.file, loop.line)) or [None]).pop(0)
    return loops


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder bench/kernel of tacle/tacle-bench")
    add_tool_option(parser)
    parser.add_argument("--only", default="", help="the kernels whose name matches this regular expression")
    parser.add_argument("--list", action="store_true", help="list the loops whose bound is not the annotation")
    parser.add_argument("--timeout", type=float, default=60, help="seconds per function")
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args()
    kernels = [path for path in sorted(options.corpus.glob("*")) if path.is_dir()
               and re.search(options.only, path.name)]
    if not kernels:
        parser.error(f"{options.corpus} holds no such kernel")
    with ThreadPoolExecutor(options.jobs) as pool:
        loops = [loop for found in pool.map(lambda kernel: measure(options, kernel), kernels) for loop in found]
    listed = [loop for loop in loops if loop.verdict() == "FALSE" or (options.list and loop.verdict() != "equal")]
    if listed:
        print(markdown(["loop", "annotation", "run", "bound", "verdict"],
                       [[f"{loop.file.parent.name}/{loop.file.name}:{loop.line}", loop.annotation, loop.observed,
                         loop.bound, loop.verdict()] for loop in listed]))
    verdicts = [loop.verdict() for loop in loops]
    print(f"{len(loops)} annotated loops: {len(loops) - verdicts.count('none')} bounded in context, "
          f"{verdicts.count('equal')} equal to the annotation, {verdicts.count('FALSE')} below a real run")
    return 1 if "FALSE" in verdicts else 0


if __name__ == "__main__":
    sys.exit(main())
