"""Whole random programs, with the experiments that run each of their functions."""

from dataclasses import dataclass

from generator import linked
from generator.idioms import library
from generator.scope import Dice, Scope, Signature
from generator.statements import plain_body, recursive_body
from generator.traps import DECLARATIONS
from harness.native import Experiment

PRELUDE = """\
void tick(long);
int nondet(void);
void assume(int);
void assert(int);
void abort(void);
struct box { int count; int limit; unsigned char level; };
""" + DECLARATIONS + linked.DECLARATIONS
# For each pointer parameter: its name, the lvalues behind it, its axes, and how a run sets it up.
POINTERS: dict[str, tuple[str, dict[str, str], list[str], str]] = {
    "int *": ("p", {"(*p)": "int"}, ["p_value"], "int native_cell = p_value, *p = &native_cell;"),
    "struct box *": ("s", {"s->count": "int", "s->limit": "int", "s->level": "unsigned char"},
                     ["s_first", "s_second"],
                     "struct box native_box = {s_first, s_second, s_first + s_second}, *s = &native_box;"),
    "const char *": ("text", {}, ["text_skip"], 'const char *text = "abcdefg" + (text_skip & 7);'),
}
POINTS = 40
EDGE_VALUES = [127, 128, 254, 255, 256, 260, -128, -129]


@dataclass
class Program:
    seed: int
    # Without the prelude. Its names start with the seed, so that programs can share a file.
    text: str
    # The entry function's comes last.
    experiments: list[Experiment]
    metric: str


def metric_for(seed: int) -> str:
    return "iterations" if seed % 4 == 0 else "ticks"


def indented(text: str) -> str:
    lines, depth = [], 0
    for line in text.splitlines():
        depth -= line.startswith("}")
        lines.append("  " * depth + line)
        depth += line.endswith("{")
    return "\n".join(lines) + "\n"


class ProgramWriter:
    def __init__(self, seed: int, features: frozenset[str]) -> None:
        self.dice = Dice(seed, features)
        # Most programs leave these out, so that faults in the rest are not hidden behind missing bounds.
        self.dice.features -= {feature for feature in ("narrow", "memory") if self.dice.chance(0.6)}
        if self.dice.chance(0.25):
            self.dice.features -= {"traps", "library", "floats", "callbacks"}
        # The native runs do not count calls of the library.
        if metric_for(seed) == "iterations":
            self.dice.features -= {"library"}
        self.prefix = f"p{seed}_"
        self.globals = {self.prefix + "g": self.dice.integer_type()} if self.dice.chance(0.35) else {}
        self.signatures: list[Signature] = []
        self.pieces = [f"{kind} {name};" for name, kind in self.globals.items()]

    def signature(self, name: str) -> Signature:
        parameters = {name: self.dice.integer_type() for name in "nmk"[:self.dice.choice([1, 2, 2, 3])]}
        parameters |= {POINTERS[kind][0]: kind for kind in POINTERS if self.dice.chance(0.35, "memory")}
        return Signature(self.prefix + name, parameters)

    def open_function(self, signature: Signature) -> tuple[Scope, str]:
        """The scope of the function's body, and the declarations that make it."""
        dice = self.dice
        variables = self.globals | {name: kind for name, kind in signature.parameters.items() if kind not in POINTERS}
        pointers = {kind: [name] * 2 for name, kind in signature.parameters.items() if kind in POINTERS}
        for kind in pointers:
            variables |= POINTERS[kind][1]
        first, kind = Scope(dice, variables).expression, dice.integer_type()
        lines = [f"{kind} x = {first()};"]
        declared = {"x": kind}
        if "memory" in dice.features:
            lines += [f"int cells[8] = {{{first()}, 2}};", f"struct box box = {{{first()}, {first()}, 3}};",
                      "int *alias = &box.limit;"]
            declared |= {"cells[1]": "int", "box.count": "int", "(*alias)": "int"}
            addresses = ["&" + name for name, kind in (variables | declared).items() if kind == "int"]
            for kind, values in {"int *": addresses, "struct box *": ["&box"], "const char *": ['"abc"']}.items():
                pointers[kind] = pointers.get(kind, []) + values
        return Scope(dice, variables | declared, pointers, tuple(self.signatures)), "\n".join(lines)

    def add_function(self, signature: Signature, group: list[Signature], is_entry: bool = False) -> None:
        scope, declarations = self.open_function(signature)
        # Only before any cost: a run that is cut short must not be one that a later assumption excludes.
        if is_entry and self.dice.chance(0.15):
            declarations += f"\nassume(n {self.dice.choice(['>', '>=', '<'])} {self.dice.randint(0, 3)});"
        body = recursive_body(scope, group) if group else plain_body(scope, is_entry)
        self.pieces.append(f"{signature.header()} {{\n{declarations}\n{body}\nreturn {scope.expression()};\n}}")

    def write(self) -> str:
        if self.dice.chance(0.4, "calls"):
            helper = self.signature("helper")
            self.add_function(helper, [])
            self.signatures.append(helper)
        if self.dice.chance(0.35, "recursion"):
            group = [self.signature(name) for name in ["ping", "pong"][:self.dice.choice([1, 1, 2])]]
            self.pieces += [member.header() + ";" for member in group]
            for member in group:
                self.add_function(member, group)
            self.signatures += group
        entry = self.signature("entry")
        self.add_function(entry, [], is_entry=True)
        self.signatures.append(entry)
        return indented("\n".join(self.pieces))

    def input_value(self) -> int:
        return self.dice.choice(EDGE_VALUES) if self.dice.chance(0.05, "narrow") else self.dice.randint(-3, 9)

    def experiment(self, signature: Signature) -> Experiment:
        axes, setup = ["::" + name for name in self.globals], ""
        for name, kind in signature.parameters.items():
            axes += POINTERS[kind][2] if kind in POINTERS else [name]
            setup += POINTERS[kind][3] if kind in POINTERS else ""
        points = dict.fromkeys(tuple(self.input_value() for _ in axes) for _ in range(POINTS))
        return Experiment(signature.name, [dict(zip(axes, point)) for point in points], setup,
                          ordered_runs=6, random_runs=9, fuel=20_000)


def generate(seed: int, features: frozenset[str]) -> Program:
    metric = metric_for(seed)
    if "linked" in features and "probes" not in features and (seed % 7 == 1 or features == {"linked"}):
        metric = "heap" if seed % 8 == 3 else metric
        source, experiments = linked.LinkedWriter(Dice(seed, features), f"p{seed}_", metric).write()
        return Program(seed, indented(source), experiments, metric)
    if "idioms" in features and "probes" not in features and (seed % 5 == 0 or features == {"idioms"}):
        source, experiments = library(Dice(seed, features), f"p{seed}_")
        return Program(seed, indented(source), experiments, metric)
    writer = ProgramWriter(seed, features)
    text = writer.write()
    return Program(seed, text, [writer.experiment(signature) for signature in writer.signatures], metric)
