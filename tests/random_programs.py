#!/usr/bin/python3
"""Analyses seeded random programs, runs them natively, and fails if a run breaks a bound.

With --assertions it plants assertions in them, and fails if a run breaks a proved one or a witness does not replay.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from generator.program import PRELUDE, Program, generate
from generator.scope import FEATURES
from harness.c_source import Source
from harness.native import Laboratory, NativeError
from harness.planting import Planter
from harness.soundness import false_bounds
from harness.tool import ToolError, add_tool_option, analyze, functions_by_name

# Programs that share one compilation and one call of tickbound.
BATCH = 25


@dataclass
class Result:
    program: Program
    faults: list[str]
    # Whether some run was free of undefined behaviour, and none had to be cut.
    terminates: bool = False
    has_worst_case: bool = False
    timed_out: bool = False


def check_batch(options: argparse.Namespace, laboratory: Laboratory, programs: list[Program]) -> Iterator[Result]:
    metric = programs[0].metric
    path = laboratory.scratch / "batch.c"
    path.write_text(PRELUDE + "".join(program.text for program in programs))
    arguments = [str(path), "--metric", metric, "-j", str(options.jobs), "--timeout", str(options.timeout)]
    functions = functions_by_name(analyze(options.tool, arguments, accepted=(0, 3)))
    experiments = [experiment for program in programs for experiment in program.experiments]
    observations = laboratory.observe(Source(path.read_text()), experiments, functions, metric)
    runs = {experiment.function: seen for experiment, seen in zip(experiments, observations)}
    for program in programs:
        result = Result(program, [])
        for name in (experiment.function for experiment in program.experiments):
            obstacles = functions[name]["obstacles"]
            result.faults += [f"{name}: FALSE BOUND: {text}" for text in false_bounds(functions[name], runs[name])]
            result.faults += [f"{name}: {item['message']}" for item in obstacles if item["kind"] == "internal-fault"]
            result.timed_out |= any(item["kind"] == "timeout" for item in obstacles)
        entry = program.experiments[-1].function
        result.terminates = bool(runs[entry]) and not any(seen.was_cut for seen in runs[entry])
        worst = functions[entry]["peak"]["upper"]
        result.has_worst_case = worst["expr"] is not None or (worst["headline"] or {}).get("when") is not None
        yield result


def check(options: argparse.Namespace, laboratory: Laboratory, programs: list[Program]) -> list[Result]:
    """Checks the programs of a batch that failed as a whole one by one, to find the one at fault."""
    try:
        return list(check_batch(options, laboratory, programs))
    except (ToolError, NativeError) as error:
        if len(programs) == 1:
            return [Result(programs[0], [str(error)])]
    return [result for program in programs for result in check(options, laboratory, [program])]


def batches(seeds: range, features: frozenset[str]) -> Iterator[list[Program]]:
    programs = [generate(seed, features) for seed in seeds]
    for metric in sorted({program.metric for program in programs}):
        chosen = [program for program in programs if program.metric == metric]
        for start in range(0, len(chosen), BATCH):
            yield chosen[start:start + BATCH]


def listing(program: Program) -> str:
    return f"// metric: {program.metric}\n{PRELUDE}{program.text}"


def feature_set(text: str) -> frozenset[str]:
    features = frozenset(text.split(","))
    if not features <= set(FEATURES):
        raise argparse.ArgumentTypeError("choose among " + ",".join(FEATURES))
    return features


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="how many programs (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="that of the first program; the others count up")
    parser.add_argument("--features", type=feature_set, default=frozenset(FEATURES),
                        help="default: " + ",".join(FEATURES))
    parser.add_argument("--without", type=feature_set, default=frozenset(), metavar="FEATURES")
    parser.add_argument("--least-share", type=float, default=0, metavar="PERCENT",
                        help="fail if fewer of the terminating programs get a worst case, "
                             "or of the assertions a proof or a witness")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="write the programs with a fault, a timeout or a missing worst case there")
    parser.add_argument("--assertions", action="store_true", help="test `tickbound verify` in place of the bounds")
    parser.add_argument("--show", action="store_true", help="print the program of --seed and stop")
    parser.add_argument("--timeout", type=float, default=5, help="seconds per function (default: %(default)s)")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="tickbound's workers (default: %(default)s)")
    add_tool_option(parser)
    options = parser.parse_args()
    options.features -= options.without
    return options


def record(result: Result, tally: Counter[str], keep: Path | None) -> None:
    for fault in result.faults:
        print(f"seed {result.program.seed}: {fault}", flush=True)
    marks = {"fault": bool(result.faults), "timeout": result.timed_out,
             "unbounded": result.terminates and not result.has_worst_case}
    tally.update(marks, terminating=result.terminates, all=1)
    for mark in (mark for mark, applies in marks.items() if applies):
        if keep:
            keep.mkdir(parents=True, exist_ok=True)
            (keep / f"{mark}_{result.program.seed}.c").write_text(listing(result.program))


def check_assertions(options: argparse.Namespace) -> int:
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        planter = Planter(options.tool, Path(scratch), options.timeout)
        for seed in range(options.seed, options.seed + options.count):
            outcome = planter.check(generate(seed, options.features | {"probes"}))
            tally.update(outcome.verdicts)
            tally.update(failed=bool(outcome.faults), broken=outcome.broken)
            for fault in outcome.faults:
                print(f"seed {seed}: {fault}", flush=True)
            if options.keep and outcome.faults:
                options.keep.mkdir(parents=True, exist_ok=True)
                (options.keep / f"fault_{seed}.c").write_text(outcome.text)
    decided = tally["proved"] + tally["violated"]
    share = 100 * decided / max(1, decided + tally["unknown"])
    print(f"{tally['proved']} assertions proved, {tally['violated']} violated, {tally['unknown']} unknown "
          f"({share:.1f}% decided); random runs broke {tally['broken']}")
    print(f"random assertions: {options.count - tally['failed']} passed, {tally['failed']:d} failed")
    return 0 if decided and not tally["failed"] and share >= options.least_share else 1


def main() -> int:
    options = parse_options()
    if options.show:
        print(listing(generate(options.seed, options.features)), end="")
        return 0
    if options.assertions:
        return check_assertions(options)
    tally = Counter(all=0)
    with tempfile.TemporaryDirectory() as scratch:
        laboratory = Laboratory(Path(scratch))
        for programs in batches(range(options.seed, options.seed + options.count), options.features):
            for result in check(options, laboratory, programs):
                record(result, tally, options.keep)
    bounded = tally["terminating"] - tally["unbounded"]
    share = 100 * bounded / max(1, tally["terminating"])
    print(f"{bounded} of {tally['terminating']} terminating programs get a worst case ({share:.1f}%); "
          f"{tally['timeout']:d} programs ran out of time")
    print(f"random: {tally['all'] - tally['fault']} passed, {tally['fault']:d} failed")
    return 0 if tally["all"] and not tally["fault"] and share >= options.least_share else 1


if __name__ == "__main__":
    sys.exit(main())
