"""Shapes of loops. Their steps, limits and bodies are random, so some of them never end."""

from collections.abc import Callable

from generator.growth import geometric, polynomial_map
from generator.scope import Scope

# Writes random statements for a scope.
Filler = Callable[[Scope], str]


def counted(scope: Scope, fill: Filler) -> str:
    dice, i, limit = scope.dice, scope.dice.fresh("i"), scope.expression()
    kind, step = dice.integer_type(), dice.choice([1, 1, 1, 2, 3])
    other = dice.choice(["0", "0", "1", scope.expression()])
    rising, falling = dice.choices([("<", ">"), ("<=", ">="), ("!=", "!=")], [14, 5, 1])[0]
    head = dice.choice([f"{other}; {i} {rising} {limit}; {i} += {step}",
                        f"{limit}; {i} {falling} {other}; {i} -= {step}"])
    return f"for ({kind} {i} = {head}) {{\n{fill(scope.in_loop(limit, other, **{i: kind}))}\n}}"


def draining(scope: Scope, fill: Filler) -> str:
    dice, x = scope.dice, scope.target()
    if x is None:
        return counted(scope, fill)
    body, floor = fill(scope.in_loop(x)), dice.randint(0, 2)
    return dice.choice([
        f"while ({x} > {floor}) {{\n{x} -= {dice.randint(1, 3)};\n{body}\n}}",
        f"while ({x}-- > {floor}) {{\n{body}\n}}",
        f"do {{\n{body}\n}} while (--{x} > {floor});",
        f"for (;;) {{\nif ({x} <= {floor}) break;\n{x}--;\n{body}\n}}",
        f"while ({x} > {floor} && {scope.condition()}) {{\n{x}--;\n{body}\n}}",
        f"for (; {x} > {floor}; {x} /= 2) {{\n{body}\n}}"])


def with_goto(scope: Scope, fill: Filler) -> str:
    i, label, limit = scope.dice.fresh("i"), scope.dice.fresh("again"), scope.expression()
    return f"int {i} = 0;\n{label}:\n{scope.tick()}\nif (++{i} < {limit}) goto {label};"


def unplanned(scope: Scope, fill: Filler) -> str:
    x, limit = scope.target() or scope.variable(), scope.expression()
    return f"while ({x} < {limit}) {{\n{x} += {scope.dice.choice(['1', '2', scope.variable()])};\n" \
           f"{fill(scope.in_loop())}\n}}"


def push_and_pop(scope: Scope, fill: Filler) -> str:
    dice, i, height, limit = scope.dice, scope.dice.fresh("i"), scope.dice.fresh("h"), scope.expression()
    pop = f"while ({height} > {dice.randint(0, 1)}{dice.choice(['', ' && nondet()'])}) {{\n" \
          f"{height} -= {dice.randint(1, 2)};\n{scope.tick()}\n}}"
    push = f"{height} += {dice.randint(1, 3)};\n{fill(scope.in_loop(limit).nested())}"
    body = dice.choice([f"if ({scope.condition()}) {{\n{push}\n}} else {{\n{pop}\n}}", f"{pop}\n{push}"])
    return f"int {height} = {dice.choice(['0', scope.expression()])};\n" \
           f"for (int {i} = 0; {i} < {limit}; {i}++) {{\n{body}\n}}"


def shared_counter(scope: Scope, fill: Filler) -> str:
    dice, i, limit = scope.dice, scope.dice.fresh("i"), scope.expression()
    inner = f"while ({i} < {limit} && {scope.condition()}) {{\n{i} += {dice.randint(1, 2)};\n{scope.tick()}\n}}"
    return f"for (int {i} = {dice.choice(['0', scope.expression()])}; {i} < {limit}; {i}++) {{\n" \
           f"{inner}\n{fill(scope.in_loop(limit).nested())}\n}}"


def transfer(scope: Scope, fill: Filler) -> str:
    dice, a, b = scope.dice, scope.dice.fresh("a"), scope.dice.fresh("b")
    return f"int {a} = {scope.expression()}, {b} = {scope.expression()};\n" \
           f"while ({a} > 0) {{\n{a}--;\n{b} += {dice.randint(-1, 3)};\n{fill(scope.in_loop().nested())}\n}}\n" \
           f"while ({b} > {dice.randint(0, 2)}) {{\n{b} -= {dice.randint(1, 3)};\n{scope.tick()}\n}}"


def phases(scope: Scope, fill: Filler) -> str:
    dice, a, b, limit = scope.dice, scope.dice.fresh("a"), scope.dice.fresh("b"), scope.variable()
    k = dice.randint(1, 4)
    guard, turn = dice.choice([
        (f"{a} < {limit}", f"if ({b} < {k}) {b}++;\nelse {a}++;"),
        (f"{a} > 0 && {a} < {limit}", f"if ({b} == {k - 1}) {a}++;\nelse {a}--;"),
        (f"{a} > 0", f"{a} += {b};\n{b}--;"),
        (f"{a} > 0", f"if ({b} > 0) {b}--;\nelse {{\n{a}--;\n{b} = {dice.choice([str(k), limit])};\n}}"),
        (f"{a} > 0", f"{a}--;\nif (++{b} >= {k + 1}) {{\n{b} = 0;\n{scope.tick()}\n}}"),
        (f"{a} > 0", f"int rest = {a} - {k};\n{a} = {b};\n{b} = rest;"),
        (f"{b} != 0", f"if ({a} > 0) {a}--;\nelse {b} = 0;"),
        (f"{a} < {b}", f"if ({scope.condition()}) {a}++;\nelse {b} -= {k};"),
        (f"{a} > 0 || {b} > 0", f"{a}--;\n{b} -= {k};")])
    return f"int {a} = {scope.expression()}, {b} = {scope.expression()};\n" \
           f"while ({guard}) {{\n{turn}\n{fill(scope.in_loop(limit).nested())}\n}}"


def pointer_walk(scope: Scope, fill: Filler) -> str:
    dice, p, length = scope.dice, scope.dice.fresh("w"), scope.variable()
    if dice.chance(0.4):
        text = dice.choice(scope.pointers["const char *"])
        return f"for (const char *{p} = {text}; *{p}; {p}++) {{\n{fill(scope.in_loop())}\n}}"
    return f"if ({length} >= 0 && {length} <= 8) {{\n" \
           f"for (int *{p} = cells, *end = cells + {length}; {p} {dice.choice(['<', '!='])} end; {p}++) {{\n" \
           f"*{p} = {scope.expression()};\n{fill(scope.in_loop())}\n}}\n}}"


# Each shape with its feature and its weight.
SHAPES = [(counted, "loops", 8), (draining, "loops", 4), (with_goto, "loops", 1), (unplanned, "loops", 1),
          (push_and_pop, "amortised", 2), (shared_counter, "amortised", 1), (transfer, "amortised", 1),
          (phases, "phased", 4), (pointer_walk, "memory", 3), (geometric, "growth", 5),
          (polynomial_map, "growth", 2)]


def loop(scope: Scope, fill: Filler) -> str:
    shapes = {shape: weight for shape, feature, weight in SHAPES if feature in scope.dice.features}
    if not shapes:
        return scope.tick()
    return scope.dice.choices(list(shapes), list(shapes.values()))[0](scope, fill)
