"""Programs that build, share and knot lists and trees, and then pay for what each pointer reaches."""

from generator.scope import Dice
from harness.native import Experiment

DECLARATIONS = """\
void *malloc(unsigned long);
void *calloc(unsigned long, unsigned long);
void free(void *);
struct cell { long key; struct cell *next, *side; };
struct pair { struct cell *first, *last; };
"""
PARAMETERS = "(struct cell *a, struct cell *b, struct pair *h, struct cell **link, int n)"
POINTS = 14


def setup_of(name: str, is_tree: bool) -> str:
    """Statements that build a structure of `name_count` nodes, whose shape the bits of `twist` choose."""
    way = "(twist >> (i + depth) % 7) & 1" if is_tree else "1"
    return (f"struct cell *{name} = 0; for (int i = 0; i < {name}_count; i++) {{ struct cell **at = &{name};"
            f"for (int depth = 0; *at; depth++) at = {way} ? &(*at)->next : &(*at)->side;"
            "*at = calloc(1, sizeof **at); (*at)->key = (twist + 3 * i) % 5; }")


class LinkedWriter:
    def __init__(self, dice: Dice, prefix: str, metric: str) -> None:
        self.dice, self.prefix, self.metric = dice, prefix, metric
        self.is_tree = dice.chance(0.35)
        # Few pointers meet often; many test the separation of structures.
        self.variables = dice.sample(["a", "b", "p", "q"], dice.choice([2, 3, 4]))
        self.holders = dice.sample(["h->first", "h->last", "(*link)", prefix + "head"], dice.choice([0, 1, 1, 2]))
        self.helpers: list[str] = []

    def link(self) -> str:
        return self.dice.choice(["next", "side"] if self.is_tree else ["next"] * 7 + ["side"])

    def pointer(self) -> str:
        return self.dice.choice(self.variables * 2 + self.holders)

    def two(self) -> list[str]:
        return self.dice.sample(self.variables + self.holders, 2)

    def condition(self) -> str:
        x, y = self.two()
        return self.dice.choice(["nondet()", "n > 1", x, f"!{x}", f"{x} && {x}->{self.link()}", f"{x} != {y}",
                                 f"{x} && {x}->key > 1"])

    def move(self) -> str:
        (x, y), f, g = self.two(), self.link(), self.link()
        return self.dice.choice([
            f"{x} = {y};", f"{x} = {y};", f"{x} = 0;", f"if ({y}) {x} = {y}->{f};", f"if ({x}) {x} = {x}->{f};",
            f"if ({x}) {x}->{f} = {y};", f"if ({x}) {x}->{f} = {y};", f"if ({x}) {x}->{f} = 0;",
            f"if ({x} && {y}) {x}->{f} = {y}->{g};", f"if ({x} && {x}->{f}) {x}->{f} = {x}->{f}->{g};",
            f"if ({x}) {{ t = {x}; {x} = t->{f}; t->{g} = {y}; {y} = t; }}",
            f"t = calloc(1, sizeof *t); if (t) {{ t->{f} = {x}; {y if self.dice.chance(0.3) else x} = t; }}",
            f"t = calloc(1, sizeof *t); if (t && {x}) {{ t->{g} = {x}->{f}; {x}->{f} = t; }}",
            f"if ({x} && {x}->{f}) {{ t = {x}->{f}; {x}->{f} = t->{g}; t->{g} = {x}; {x} = t; }}",
            f"t = {x}; {x} = {y}; {y} = t;", f"if ({x}) at = &{x}->{f};", f"{x} = *at;", f"*at = {x};",
            f"if (*at) at = &(*at)->{f};", f"if (*at) *at = (*at)->{f};", f"own.{f} = {x}; {y} = &own;",
            f"if ({x}) {x}->key = n;", f"if ({x} && {y}) *{x} = *{y};",
            f"if ({x}) for (int i = 8; i < 16; i++) ((char *){x})[i] = 0;"])

    def loop(self) -> str:
        (x, y), f = self.two(), self.link()
        inner = self.move() if self.dice.chance(0.3) else ""
        return self.dice.choice([
            f"for (t = {x}; t && t->{f}; t = t->{f}) tick(1);\nif (t) t->{f} = {y};",
            f"while ({x}) {{\nt = {x}; {x} = t->{f}; t->{f} = {y}; {y} = t; tick(1); {inner}\n}}",
            f"for (at = &{x}; *at; at = &(*at)->{f}) tick(1);\n*at = {y};",
            f"for (at = &{x}; *at;) {{\ntick(1);\nif ((*at)->key > 2) *at = (*at)->{f};\n"
            f"else at = &(*at)->{self.link()};\n}}",
            f"while ({x} && {x}->key != n) {{\n{x} = {x}->key > 1 ? {x}->{f} : {x}->{self.link()}; "
            f"tick(1); {inner}\n}}",
            f"for (int i = 0; i < n; i++) {{\n{self.move()}\n{inner}\n}}",
            f"if ({x}) for (t = {x}->{f}; t && t != {x}; t = t->{f}) tick(1);",
            f"if ({x} && {x}->{f}) {{\nt = {x};\ndo {{ t = t->{f}; tick(1); }} while (t != {x});\n}}",
            f"t = &own;\nwhile ({x} && {y}) {{\nif ({x}->key < {y}->key) t->{f} = {x}, {x} = {x}->{f};\n"
            f"else t->{f} = {y}, {y} = {y}->{f};\nt = t->{f}; tick(1);\n}}\n"
            f"t->{f} = {x} ? {x} : {y}; {x} = own.{f};"])

    def call(self, callee: str, first: str, count: str = "n") -> str:
        link = self.dice.choice(["at", "link", "&" + self.pointer(), "&h->first"])
        target = self.dice.choice([self.pointer() + " = ", self.pointer() + " = ", ""])
        return f"{target}{callee}({first}, {self.dice.choice([self.pointer(), '0'])}, h, {link}, {count});"

    def statement(self) -> str:
        dice = self.dice
        if self.helpers and dice.chance(0.35):
            return self.call(dice.choice(self.helpers), self.pointer())
        if dice.chance(0.12):
            return f"if ({self.condition()}) {{\n{self.move()}\n}} else {{\n{self.move()}\n}}"
        return self.loop() if dice.chance(0.22) else self.move()

    def payment(self) -> str:
        x = self.pointer()
        if self.metric == "heap":
            return f"{self.prefix}release({x});"
        if self.is_tree or self.dice.chance(0.3):
            return f"{self.prefix}visit({x});"
        return f"for (t = {x}; t; t = t->next) tick({self.dice.randint(1, 3)});"

    def recursion(self, name: str) -> str:
        f = self.link()
        again = self.call(name, f"a->{f}", "n - 1")
        return self.dice.choice([f"if (a) {{\ntick(1);\n{again}\n}}", f"if (a && n > 0) {{\n{again}\n}}",
                                 f"if (!a) return b;\ntick(1);\na->{f} = {name}(a->{f}, b, h, link, n);\nreturn a;"])

    def function(self, name: str, is_entry: bool) -> str:
        dice = self.dice
        lines = ["struct cell *p = 0, *q = 0, *t = 0, *none = 0, **at = &none, own = {0};"]
        lines += [self.statement() for _ in range(dice.randint(1, 4 if is_entry else 2))]
        if not is_entry and dice.chance(0.25):
            lines.insert(dice.randint(1, len(lines)), self.recursion(name))
        if is_entry or (self.metric != "heap" and dice.chance(0.3)):
            lines += [self.payment() for _ in range(dice.choice([1, 1, 2]))]
        body = "\n".join(lines)
        # The address of a local must not outlast its function.
        if not is_entry:
            body = body.replace("&own", "calloc(1, sizeof own)")
        return f"struct cell *{name}{PARAMETERS} {{\n{body}\nreturn {self.pointer()};\n}}"

    def experiment(self, name: str) -> Experiment:
        roots = ["a", "b", "first", "linked", "head"]
        setup = "".join(setup_of(root, self.is_tree) for root in roots) + (
            f"{self.prefix}head = head; struct pair whole = {{first, first}}, *h = &whole;"
            "struct cell **link = &linked; while (twist & 1 && h->last && h->last->next) h->last = h->last->next;")
        points = [{root + "_count": self.dice.choice([0, 1, 1, 2, 3, 5]) for root in roots}
                  | {"twist": self.dice.randint(0, 127), "n": self.dice.randint(0, 4)} for _ in range(POINTS)]
        return Experiment(name, points, setup, ordered_runs=4, random_runs=2, fuel=600)

    def write(self) -> tuple[str, list[Experiment]]:
        prefix, links = self.prefix, ["next", "side"] if self.is_tree else ["next"]
        visits, releases = ("".join(f"{prefix}{name}(x->{link}); " for link in links) for name in ("visit", "release"))
        pieces = [f"static struct cell *{prefix}head;",
                  f"static void {prefix}visit(struct cell *x) {{ if (x) {{ tick(1); {visits}}} }}",
                  f"static void {prefix}release(struct cell *x) {{ if (x) {{ {releases}free(x); }} }}"]
        for index in range(self.dice.choice([0, 1, 1, 2])):
            pieces.append(self.function(f"{prefix}helper{index}", False))
            self.helpers.append(f"{prefix}helper{index}")
        pieces.append(self.function(prefix + "entry", True))
        return "\n".join(pieces), [self.experiment(name) for name in [*self.helpers, prefix + "entry"]]
