#!/usr/bin/python3
"""Runs clang-tidy on C++ files, many to a translation unit.

clang-tidy spends most of its time on the standard library's and Clang's headers, so files that are compiled alike are
joined and share that work. A joined unit can only clear files. Those in which it finds anything, be it a clash
between two files' private names, are tried again apart from the others, and only a file on its own can fail.
"""

import argparse
import bisect
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy-19", "--quiet", f"--config-file={Path(__file__).resolve().parent.parent / '.clang-tidy'}"]
FINDING = re.compile(r"^(?=(?:.+?:\d+:\d+: )?(?:fatal error|error|warning): )", re.MULTILINE)
# readability-duplicate-include forgets the earlier includes where a macro changes.
BORDER = "\n#define TIDY_BORDER\n#undef TIDY_BORDER\n"

Flags = tuple[str, ...]


def flags_by_file(build: Path) -> dict[Path, Flags]:
    """The flags of each file, without those that name it or its output, and without the level of optimisation."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = tuple(
            word for word in words[1:words.index("-o")] if not word.startswith("-O"))
    return flags


def doubtful_groups(files: list[Path], flags: Flags) -> list[list[Path]]:
    """The files that a joined unit does not clear, in smaller groups."""
    text = ""
    starts = []
    for file in files:
        starts.append(text.count("\n") + 1)
        text += file.read_text() + BORDER
    folders = [f"-iquote{folder}" for folder in sorted({file.parent for file in files})]
    # Not `#include`, since some checks look at the main file alone.
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.write(text)
        unit.flush()
        run = subprocess.run([*TIDY, unit.name, "--", *flags, *folders, "-ferror-limit=0"],
                             capture_output=True, text=True, check=False)
    if run.returncode == 0:
        return []
    # A clash that shows within a header has its place in a note. The errors that follow from it have none.
    in_unit = re.compile(rf"^{re.escape(unit.name)}:(\d+):", re.MULTILINE)
    places = [place for finding in FINDING.split(run.stdout)[1:]
              if (place := in_unit.search(finding)) or "[clang-diagnostic-error]" not in finding]
    suspects = sorted({files[bisect.bisect(starts, int(place[1])) - 1] for place in places if place})
    # A missing header or a crash ends the checks early.
    if run.returncode != 1 or "file not found" in run.stdout or len(suspects) in (0, len(files)):
        return [[file] for file in files]
    # A header's finding belongs to no one file.
    return [suspects, [file for file in files if file not in suspects]] if None in places else [suspects]


def faults(files: list[Path], flags: Flags, build: Path) -> list[str]:
    """What clang-tidy says of each file that fails on its own."""
    if len(files) == 1:
        run = subprocess.run([*TIDY, "-p", str(build), str(files[0])], capture_output=True, text=True, check=False)
        return [f"{files[0]}:\n{run.stdout}{run.stderr}"] if run.returncode else []
    return [fault for group in doubtful_groups(files, flags) for fault in faults(group, flags, build)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-p", dest="build", type=Path, default=Path("build"), help="where compile_commands.json lies")
    parser.add_argument("-j", dest="jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("files", nargs="+", type=Path)
    options = parser.parse_args()

    flags = flags_by_file(options.build)
    groups: dict[tuple[Path, Flags], list[Path]] = defaultdict(list)
    for file in sorted({file.resolve() for file in options.files}):
        layer = next(folder for folder in file.parents if (folder / "CMakeLists.txt").exists() or not folder.name)
        groups[(layer, flags[file]) if file in flags else (file, ())].append(file)
    failed = False
    with ThreadPoolExecutor(options.jobs) as pool:
        largest_first = sorted(groups, key=lambda key: -len(groups[key]))
        for found in pool.map(lambda key: faults(groups[key], key[1], options.build), largest_first):
            sys.stdout.writelines(found)
            failed = failed or bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
