"""Plants assertions in a random program, and holds the verdicts on them against native runs.

A first set of runs finds the range of each probed value. Each assertion then lies at an edge of that range, just
inside or just outside, where a wrong verdict is likeliest.
"""

import random
import re
from dataclasses import dataclass, field
from pathlib import Path

from generator.program import PRELUDE, Program, metric_for
from harness.c_source import Definition, Instrumenter, Source
from harness.native import FLAGS, HERE, Experiment, NativeError, run
from harness.tool import Json, ToolError, verify

RANDOM_RUNS = 400
UNCOUNTED = "__attribute__((no_instrument_function))"
# The memory behind each pointer input of a witness.
ELEMENTS = 4096


@dataclass
class Outcome:
    text: str = ""
    verdicts: list[str] = field(default_factory=list)
    # How many assertions the random runs broke.
    broken: int = 0
    faults: list[str] = field(default_factory=list)


def call_with_any_inputs(experiment: Experiment, definition: Definition, limits_inputs: bool) -> str:
    lines = []
    for axis in experiment.points[0]:
        name = axis.removeprefix("::")
        target = name if name != axis else definition.parameters.get(name, "int " + name)
        lines.append(f"{target} = __VERIFIER_nondet_short();")
        if limits_inputs:
            lines.append(f"assume({name} >= -3 && {name} <= 9);")
    return "\n".join([*lines, experiment.setup, f"{definition.name}({', '.join(definition.parameters)});"])


def call_with_witness(definition: Definition, choices: list[Json]) -> str:
    lines = []
    for name, declaration in definition.parameters.items():
        kind = declaration.removeprefix("const ").removesuffix(name)
        lines.append(f"{kind.replace('*', '')} {name}[{ELEMENTS}] = {{0}};" if "*" in kind else f"{declaration} = 0;")
    lines += [f"{choice['source']} = {choice['value']}ULL;" for choice in choices if choice["kind"] == "input"]
    return "\n".join([*lines, f"{definition.name}({', '.join(definition.parameters)});"])


def claim(dice: random.Random, value: str, least: int, most: int) -> str:
    claims = [f"{value} <= {most}", f"{value} >= {least}"] * 2 + [f"{value} < {most}", f"{value} > {least}",
                                                                  f"{value} != {dice.randint(least, most)}"]
    return f"assert({dice.choice(claims)});"


class Planter:
    def __init__(self, tool: Path, scratch: Path, timeout: float) -> None:
        self.tool, self.scratch, self.timeout = tool, scratch, timeout
        self.runtime = scratch / "assertion_runtime.o"
        run(["gcc", "-std=gnu17", "-O1", "-Wall", "-Wextra", "-Werror", "-c", HERE / "assertion_runtime.c",
             "-o", self.runtime])

    def rows(self, text: str, runs: list[str], statements: list[str]) -> list[list[int]]:
        """What the statements print. They may name the runs as `run0` and so on."""
        program, binary = self.scratch / "native.c", self.scratch / "native"
        program.write_text("\n".join([
            Instrumenter(Source(text)).text(),
            *(f"{UNCOUNTED} static void run{number}(void) {{\n{body}\n}}" for number, body in enumerate(runs)),
            "#undef main", f"{UNCOUNTED} int main(void) {{", *statements, "}", ""]))
        run(["gcc", *FLAGS, "-Dmain=native_main", "-include", HERE / "assertion_runtime.h", program, self.runtime,
             "-o", binary])
        return [[int(word) for word in row.split()] for row in run([binary]).splitlines()]

    def check(self, program: Program) -> Outcome:
        outcome = Outcome()
        try:
            Trial(self, program, outcome).run()
        except (ToolError, NativeError) as error:
            outcome.faults.append(str(error))
        return outcome


class Trial:
    """Two programs in three get a `main`. The assertions of the others must hold for all inputs of their functions."""

    def __init__(self, planter: Planter, program: Program, outcome: Outcome) -> None:
        self.planter, self.outcome = planter, outcome
        self.dice = random.Random(program.seed)
        self.metric = metric_for(program.seed)
        self.has_main = program.seed % 3 != 0
        self.text = outcome.text = PRELUDE + program.text
        definitions = Source(self.text).definitions
        limits_inputs = program.seed % 3 == 1
        self.roots = {experiment.function: call_with_any_inputs(experiment, definitions[experiment.function],
                                                                limits_inputs) for experiment in program.experiments}
        if self.has_main:
            self.text += f"int main(void) {{\n{self.roots[program.experiments[-1].function]}\n}}\n"
            self.roots = {"main": "main();"}

    def failure(self, number: int, choices: list[int] | None = None) -> str:
        script = "0" if choices is None else f"(long long[]){{{''.join(f'{value}, ' for value in choices)}0}}"
        return f"native_failure(run{number}, NATIVE_{self.metric.upper()}, {script}, {len(choices or [])})"

    def random_runs(self, action: str) -> list[str]:
        """`action` may use the `root`'s number and the `line` that failed."""
        return [f"for (int i = 0, root = {number}; i < {RANDOM_RUNS}; ++i) {{ int line = {self.failure(number)}; "
                f"{action} }}" for number in range(len(self.roots))]

    def plant(self) -> None:
        rows = self.planter.rows(self.text, list(self.roots.values()),
                                 [*self.random_runs(""), "native_print_probes();"])
        ranges = {line: (least, most) for line, least, most in rows}
        lines = self.text.splitlines(keepends=True)
        for index, line in enumerate(lines):
            if probe := re.search(r"PROBE\((.*)\);", line):
                lines[index] = line.replace(probe[0], claim(self.dice, probe[1], *ranges.get(index + 1, (0, 1))))
        self.text = "".join(lines)

    def verdicts(self) -> list[Json]:
        path = self.planter.scratch / "planted.c"
        self.outcome.text = self.text
        path.write_text(self.text)
        return verify(self.planter.tool, [path, "--metric", self.metric, "--timeout", str(self.planter.timeout),
                                          "-j", "1", "--", "-include", "tickbound.h", "-std=gnu17"])

    def run(self) -> None:
        self.plant()
        assertions = self.verdicts()
        self.outcome.verdicts = [assertion["verdict"] for assertion in assertions]
        definitions = Source(self.text).definitions
        runs = list(self.roots.values())
        statements = self.random_runs("if (line) native_print(root, line, 0);")
        replays = {}
        for assertion in assertions:
            if assertion["verdict"] == "violated":
                choices = assertion["witness"]["choices"]
                script = [choice["value"] for choice in choices if choice["kind"] != "input"]
                replays[assertion["line"]] = len(runs)
                statements.append(f"native_print({len(runs)}, {self.failure(len(runs), script)}, 0);")
                runs.append(call_with_witness(definitions[assertion["entry"]], choices))
        failures = {(number, line) for number, line, _ in self.planter.rows(self.text, runs, statements)}
        for assertion in assertions:
            line = assertion["line"]
            is_broken = (list(self.roots).index(assertion["entry"]), line) in failures
            self.outcome.broken += is_broken
            if is_broken and assertion["verdict"] == "proved":
                self.outcome.faults.append(f"FALSE PROOF: a run breaks the assertion on line {line}")
            if line in replays and (replays[line], line) not in failures:
                self.outcome.faults.append(f"FALSE WITNESS: it does not fail the assertion on line {line}")
