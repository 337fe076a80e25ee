"""Loops and recursions whose costs are logarithms, roots, fractional powers or exponentials."""

from collections.abc import Callable

from generator.scope import Scope, Signature

Filler = Callable[[Scope], str]


def geometric(scope: Scope, fill: Filler) -> str:
    dice, a, b, limit = scope.dice, scope.dice.fresh("a"), scope.dice.fresh("b"), scope.variable()
    k, j = dice.choice([2, 2, 2, 3, 4, 10]), dice.randint(0, 2)
    size, start = f"{dice.choice([1, 1, 7, 40])} * ({scope.expression()})", str(dice.randint(1, 3))
    first, second, guard, turn = dice.choice([
        (size, "0", f"{a} > {j}", dice.choice([f"{a} /= {k};", f"{a} >>= {j + 1};", f"{a} = ({a} + {j}) / {k};",
                                               f"{a} = {a} * {k - 1} / {k + j};", f"{a} -= {a} / {k} + 1;"])),
        (size, "0", f"{a} != 0", dice.choice([f"{a} /= {k};", f"{a} /= -{k};", f"{a} &= {a} - 1;"])),
        (start, size, f"{a} {dice.choice(['<', '<='])} {b}", f"{a} = {k} * {a} + {j - 1};"),
        (scope.expression(), size, f"{a} > 0 && {a} < {b}", f"{a} *= {k + 1};\n{b} = {j + 1} * {b} + {k};"),
        (dice.choice(["0", scope.expression()]), size, f"{a} + {j // 2} < {b}",
         f"int middle = {dice.choice([f'({a} + {b}) / 2', f'{a} + ({b} - {a}) / {k}'])};\n"
         f"if ({scope.condition()}) {a} = middle + {1 - j // 2};\nelse {b} = middle;"),
        (size, scope.expression(), f"{b} {dice.choice(['>', '!='])} 0",
         f"int rest = {a} % {b};\n{a} = {b};\n{b} = rest;"),
        (dice.choice([start, scope.expression()]), size, f"{a} * {a}{dice.choice(['', '', f' * {a}'])} <= {b}",
         f"{a} += {j + 1};"),
        ("0", scope.expression(), f"{a} < ({dice.choice(['1', '1u'])} << {dice.choice([b, f'({b} & 7)'])}) - {j}",
         f"{a} += {j + 1};"),
        (str(j), size, f"{b} > 0", f"{a} += {k - 1};\n{b} -= {a};")])
    kind = dice.integer_type()
    body = fill(scope.in_loop(limit, **({a: kind} if dice.chance(0.4) else {})).nested())
    return f"{kind} {a} = {first}, {b} = {second};\nwhile ({guard}) {{\n{body}\n{{\n{turn}\n}}\n}}"


def polynomial_map(scope: Scope, fill: Filler) -> str:
    dice, a, b, i = scope.dice, scope.dice.fresh("a"), scope.dice.fresh("b"), scope.dice.fresh("i")
    p, q, r, s = (dice.choice([-2, -1, 0, 0, 1, 1, 2, 3]) for _ in range(4))
    extra = dice.choice(["0", "0", "1", i, f"{b} * {b}"])
    turn = (f"int next = {p} * {a} + {q} * {b} + {extra};\n"
            f"{b} = {dice.choice([0, 0, r])} * {a} + {s} * {b};\n{a} = next;")
    guard = dice.choice([f"{i} < {scope.variable()}", f"{i} < {scope.variable()}", f"{a} > 0 && {a} < {b}",
                         f"{a} + {b} > 0", f"{b} != 0 && {b} * {b} < {a}"])
    after = dice.choice(["", f"\nfor (; {a} > 0; {a}--) tick(1);", f"\nif ({a} + {b} > 0) tick({a} + {b});"])
    return f"int {a} = {scope.expression()}, {b} = {scope.expression()};\n" \
           f"for (int {i} = 0; {guard}; {i}++) {{\n{turn}\n{scope.tick()}\n}}{after}"


def branching_body(scope: Scope, group: list[Signature], fill: Filler) -> str:
    """Several calls on smaller values of `n`."""
    dice, k = scope.dice, scope.dice.choice([2, 2, 3])
    sizes = dice.choice([
        [f"n / {k}"] * dice.randint(2, 4), ["n / 2", "n - n / 2"], ["n / 3", "n - n / 3"], ["n / 4", "n / 2"],
        ["n - 1"] * k, ["n - 1", f"n - {k}"], ["split", "n - split - 1"], ["n - 2", "n / 2"]])
    inner = scope.in_loop("n").nested() if dice.chance(0.9) else scope.nested()

    def call(size: str) -> str:
        callee = dice.choice(group)
        text = f"{callee.name}({', '.join([size, *scope.arguments(callee)[1:]])});"
        index = dice.fresh("c")
        return dice.choices([text, f"if ({scope.condition()}) {text}",
                             f"for (int {index} = 0; {index} < 2; {index}++) {text}"], [8, 2, 1])[0]

    index = dice.fresh("c")
    work = dice.choice([scope.tick(), f"for (int {index} = 0; {index} < n; {index}++) tick(1);", "if (n > 0) tick(n);",
                        f"for (int {index} = 0; {index} < 1; {index}++) {{\n{fill(inner)}\n}}"])
    steps = [call(size) for size in sizes]
    steps.insert(dice.randint(0, len(steps)), work)
    base = f"if (n {dice.choice(['<=', '<=', '<=', '=='])} {dice.randint(0, 3)}) {{\n{scope.tick()}\nreturn 0;\n}}"
    return "\n".join([base, "int split = nondet() ? n - 1 : nondet() ? n / 2 : 0;", *steps])
