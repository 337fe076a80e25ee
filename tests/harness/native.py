"""Compiles C functions, runs them on a grid of inputs, and records what the runs cost."""

import itertools
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from harness.c_source import Definition, Instrumenter, Source
from harness.tool import ROOT, Json

HERE = Path(__file__).resolve().parent
# Undefined behaviour traps, and the runtime discards that run.
FLAGS = ["-std=gnu17", "-w", "-O0", "-fno-builtin", "-finstrument-functions", "-fsanitize=undefined",
         "-fsanitize-undefined-trap-on-error"]
UNSEEN = 2**63 - 1

Point = dict[str, int]
Place = tuple[int, int]


class NativeError(Exception):
    """The program could not be compiled or run."""


@dataclass
class Experiment:
    """A point's names are parameters, globals written `::name`, or variables for `setup` to use."""

    function: str
    points: list[Point]
    # C statements that declare the parameters which the points do not give.
    setup: str = ""
    choices: range = range(2)
    ordered_runs: int = 20_000
    random_runs: int = 900
    fuel: int = 100_000


@dataclass
class Observation:
    """The extremes of the runs from one point. A figure that no run shows is left out."""

    point: Point
    inputs: Point
    # Whether every sequence of choices was run.
    is_complete: bool
    was_cut: bool
    # By measure and side, such as ("peak", "upper").
    costs: dict[tuple[str, str], int] = field(default_factory=dict)
    # By the place of the loop's keyword, and side.
    loops: dict[tuple[Place, str], int] = field(default_factory=dict)
    # The most executions of each loop's body per entry, in callees and inner activations too.
    turns: dict[Place, int] = field(default_factory=dict)


def parse_values(text: str) -> list[int]:
    """Reads a list such as `-2..5,100`."""
    values: list[int] = []
    for part in text.split(","):
        low, _, high = part.partition("..")
        values += range(int(low), int(high or low) + 1)
    return values


def parse_grid(text: str) -> list[Point]:
    """Reads axes such as `n=-2..5 m=0,9`."""
    axes = {name: parse_values(values) for name, values in (axis.split("=") for axis in text.split())}
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


def metric_fields(metric: str) -> str:
    kind, _, subject = metric.partition(":")
    if kind not in ("ticks", "iterations", "work", "heap", "calls"):
        raise NativeError(f"the metric `{metric}` cannot be measured natively")
    return f"NATIVE_{kind.upper()}, {subject or 0}"


def entry_statements(experiment: Experiment, definition: Definition, inputs: list[Json]) -> list[str]:
    """Sets up one run. The function and the globals come first, as parameters may hide them."""
    of_globals, of_locals, values = [f"__auto_type native_subject = {definition.name};"], [], []
    for index, name in enumerate(experiment.points[0]):
        if name.startswith("::"):
            of_globals.append(f"{name[2:]} = native_point[{index}];")
        else:
            of_locals.append(f"{definition.parameters.get(name, 'long long ' + name)} = native_point[{index}];")
    for item in inputs:
        value = re.sub(r"\bstrlen\b", "__builtin_strlen", item["source"])
        if item["id"].startswith("global_") and "position" not in item:
            of_globals.append(f"__auto_type native_{item['id']} = &({value});")
            value = f"*native_{item['id']}"
        values.append(f"({value}), ")
    return [*of_globals, *of_locals, "{", Instrumenter.of_statements(experiment.setup),
            f"native_begin({len(values)}, (__int128[]){{{''.join(values)}0}});",
            f"native_subject({', '.join(definition.parameters)});", "}"]


def driver(source: Source, experiments: Sequence[Experiment], functions: dict[str, Json], metric: str) -> str:
    uncounted = "__attribute__((no_instrument_function))"
    runs, main = [], []
    for number, experiment in enumerate(experiments):
        statements = entry_statements(experiment, source.definitions[experiment.function],
                                      functions[experiment.function]["inputs"])
        runs += [f"{uncounted} static void native_run{number}(const long long* native_point) {{", *statements, "}"]
        rows = ",".join("{" + "".join(f"{value}ULL," for value in point.values()) + "0}"
                        for point in experiment.points)
        main += [
            f"{{ static const long long points[][{len(experiment.points[0]) + 1}] = {{{rows}}};",
            f"static const struct native_plan plan = {{native_run{number}, {metric_fields(metric)}, "
            f"{experiment.choices[0]}, {experiment.choices[-1]}, {experiment.ordered_runs}, "
            f"{experiment.random_runs}, {experiment.fuel}}};",
            f"for (int i = 0; i < {len(experiment.points)}; ++i) native_explore(&plan, points[i], {number}, i); }}"]
    return "\n".join([f'#include "{HERE / "sizes.h"}"', *runs, "#undef main",
                      f"{uncounted} int main(void) {{", *main, "}", ""])


def read_row(row: str, experiments: Sequence[Experiment], functions: dict[str, Json],
             places: list[Place]) -> tuple[int, Observation]:
    head, inputs, costs, loops = ([int(word) for word in part.split()] for part in row.split(";"))
    number, point, is_complete, _, cut = head
    experiment = experiments[number]
    ids = [item["id"] for item in functions[experiment.function]["inputs"]]
    seen = Observation(experiment.points[point], dict(zip(ids, inputs, strict=True)), bool(is_complete), cut > 0)
    for key, figure in zip(itertools.product(("final", "peak"), ("lower", "upper")), costs):
        if abs(figure) < UNSEEN:
            seen.costs[key] = figure
    for loop, least, most, turns in zip(loops[::4], loops[1::4], loops[2::4], loops[3::4]):
        seen.turns[places[loop]] = turns
        if most >= 0:
            seen.loops[places[loop], "upper"] = most
        if least < UNSEEN:
            seen.loops[places[loop], "lower"] = least
    return number, seen


def run(command: Sequence[str | Path]) -> str:
    try:
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=300)
    except subprocess.TimeoutExpired as error:
        raise NativeError(str(error)) from error
    if result.returncode != 0:
        raise NativeError(f"{command[0]} ended with status {result.returncode}: {result.stderr[:2000]}")
    return result.stdout


class Laboratory:
    """Builds and runs programs in a scratch folder, one at a time."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.runtime = scratch / "runtime.o"
        run(["gcc", "-std=gnu17", "-O1", "-Wall", "-Wextra", "-Werror", "-c", HERE / "runtime.c", "-o", self.runtime])

    def observe(self, source: Source, experiments: Sequence[Experiment], functions: dict[str, Json],
                metric: str, flags: Sequence[str] = ()) -> list[list[Observation]]:
        """`functions` are the report's entries, whose inputs each observation gives values for."""
        instrumenter = Instrumenter(source)
        program, binary = self.scratch / "native.c", self.scratch / "native"
        program.write_text(instrumenter.text() + "\n" + driver(source, experiments, functions, metric))
        header = HERE / ("work.h" if metric == "work" else "runtime.h")
        run(["gcc", *FLAGS, *flags, "-Dmain=native_main", "-I", ROOT / "include", "-include", header,
             program, self.runtime, "-o", binary])
        observations: list[list[Observation]] = [[] for _ in experiments]
        for row in run([binary]).splitlines():
            number, seen = read_row(row, experiments, functions, instrumenter.loops)
            observations[number].append(seen)
        return observations
