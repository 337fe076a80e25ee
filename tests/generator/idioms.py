"""Small libraries of helpers that share a cursor or a fill level, as parsers and hashes do, slips included."""

from generator.scope import Dice
from harness.native import Experiment

ALPHABET = r"a,\" 7"
BYTES = ["'a'", "','", "'\"'", "' '", "'7'", "0"]
CURSORS = ["unsigned long", "unsigned", "unsigned", "int", "unsigned short", "unsigned char"]
# The text has this many bytes, and a zero byte after them.
LENGTH = 14
POINTS = 60


class ScannerWriter:
    """Each helper is `int name(const char *in, CURSOR *at, LIMIT size)`, and may call those before it."""

    def __init__(self, dice: Dice, prefix: str) -> None:
        self.dice, self.prefix = dice, prefix
        self.cursor = dice.choice(CURSORS)
        self.limit = dice.choice([self.cursor, self.cursor, "unsigned long"])
        self.byte = dice.choice(["char", "char", "unsigned char"])
        self.helpers: list[str] = []

    def test(self, index: str = "i") -> str:
        # No run reads beyond the text, whatever its cursor does.
        dice, read = self.dice, f"in[{index}]"
        inside = dice.choice([f"{index} < size", f"{index} < size", f"{index} != size", f"{index} + 1 < size"])
        kind = dice.choice([f"{read} == {dice.choice(BYTES)}", f"{read} != {dice.choice(BYTES)}", read,
                            f"{read} > ','", f"({read} & {dice.choice([1, 2, 6, 0x21, 0x40])})"])
        return f"{inside} && (unsigned long)({index}) <= {LENGTH} && {kind}"

    def call(self) -> str:
        if not self.helpers:
            return "nondet()"
        return f"{self.dice.choice(self.helpers)}(in, {self.dice.choice(['&i', '&i', '&i', 'at'])}, size)"

    def step(self) -> str:
        return self.dice.choice(["i++;", "i++;", "i++;", "i += 2;", "i += 1 + nondet();", "i--;", "i = *at;", ""])

    def statement(self) -> str:
        dice, cost = self.dice, f"tick({self.dice.randint(1, 3)});"
        return dice.choice([
            f"while ({self.test()}) {{\ni++;\n{cost}\n}}",
            f"if (!({self.test()})) return {dice.choice([0, 0, -1])};\n{self.step()}",
            f"if ({self.test()}) {{\n{self.step()}\n{cost}\n}}",
            f"if ({self.call()} <= 0) return 0;",
            f"if ({self.call()} <= 0) {{\n{self.call()};\n}}",
            f"while (i < size && {self.call()} > 0) {{\n{self.step()}\n{cost}\n}}",
            f"while (i < size) {{\n{cost}\nif ({self.test()}) i++;\nelse if (!{self.call()}) break;\n}}",
            f"if ({self.test('i + 1')}) {cost}"])

    def helper(self, name: str) -> str:
        body = "\n".join(self.statement() for _ in range(self.dice.randint(1, 3)))
        end = self.dice.choice(["*at = i;\nreturn 1;", "if (i == *at) return 0;\n*at = i;\nreturn 1;",
                                "*at = i - 1;\nreturn 1;", "*at = i;\nreturn i < size;"])
        self.helpers.append(self.prefix + name)
        return (f"int {self.prefix}{name}(const {self.byte} *in, {self.cursor} *at, {self.limit} size) {{\n"
                f"{self.cursor} i = *at;\n{body}\n{end}\n}}")

    def write(self) -> tuple[str, list[Experiment]]:
        text = "\n".join(self.helper(f"scan{index}") for index in range(self.dice.randint(2, 4)))
        setup = (f"{self.byte} native_text[{LENGTH + 1}] = {{0}}, *in = native_text;"
                 f"for (int k = 0; k < {LENGTH}; k++)"
                 f" in[k] = \"{ALPHABET}\"[(content >> (k / run_length % 8 * 3)) % 6];"
                 f"{self.cursor} native_at = start, *at = &native_at;")
        return text, [Experiment(name, self.points(), setup, ordered_runs=6, random_runs=4, fuel=5_000)
                      for name in self.helpers]

    def points(self) -> list[dict[str, int]]:
        dice = self.dice
        return [{"content": dice.getrandbits(24), "run_length": dice.choice([1, 1, 3, 7]),
                 "start": dice.choice([0, 0, 0, 1, 2, 5, 13, 254, -1, -2]),
                 "size": dice.choice([*range(LENGTH + 1), LENGTH, LENGTH, 255, 256, 300, -1])} for _ in range(POINTS)]


def bit_loop(dice: Dice) -> str:
    kind = dice.choice(["unsigned", "unsigned char", "unsigned short", "unsigned long", "int"])
    low = dice.choice(["x & -x", "x & (~x + 1)", "x & ~(x - 1)", "(x ^ (x - 1)) & x", "x & (x + 1)", "x | -x", "x - 1",
                       f"({kind})1 << __builtin_ctzl(x)", "x ^ (x - 1)"])
    step = dice.choice(["x ^= low", "x -= low", "x &= ~low", "x += low", "x &= low", "x |= low", "x = (x & 0x7f) << 1",
                        "x = (x ^ low) | (size & 1)", "x <<= size & 1", "x = (x & 0x1e) + 2 * low"])
    test = dice.choice(["x", "x != 0", "x & 0x80", "x > 3", "x % 4 != 0"])
    return f"for ({kind} x = size; {test}; ) {{\n{kind} low = {low};\ntick(1);\n{step};\n}}"


def mask_walk(dice: Dice) -> str:
    start, shift = dice.choice([0x80, 0x80, 0x100, 0x60, 4]), dice.choice([1, 1, 1, 2])
    leave = dice.choice(["(size & bit) && (size & (bit - 1)) == 0", "size & bit", "(size & (bit - 1)) == 0",
                         "(size & bit) && (size & (bit + 1)) == 0"])
    change = dice.choice(["", "", "", "size >>= 1;", "if (nondet()) size++;"])
    return (f"if (size > 0 && size < 256) for (unsigned bit = {start}; ; bit >>= {shift}) {{\ntick(1);\n"
            f"if ({leave}) break;\n{change}\n}}")


def digest_step(dice: Dice, block: int, helper: str) -> str:
    return dice.choice([
        f"{{\nunsigned long head = {helper}(s->fill, {block});\nif (head > size) head = size;\n"
        "for (unsigned long i = 0; i < head; i++) {\ns->fill++;\nsize--;\ntick(1);\n}\n}",
        f"if (s->fill == {block}) {{\ntick({block});\ns->fill = 0;\n}}",
        f"for (unsigned long i = 0; i < {block} - s->fill; i++) tick(1);",
        f"for (; size >= {block}; size -= {block}) tick(2);",
        f"for (unsigned i = 0; i < (size & {block - 1}); i++) s->fill++;",
        f"while (size && ((unsigned long)data & {dice.choice([1, 3, 7])}) != {dice.choice([0, 0, 1])}) {{\n"
        f"data += {dice.choice([1, 1, 2])};\nsize--;\ntick(1);\n}}",
        f"for (unsigned long i = s->fill; i != size; i += {dice.choice([1, 2, 4])}) tick(1);",
        f"size -= {dice.choice(['s->fill', '1', '3'])};", "while (size--) tick(1);", bit_loop(dice), mask_walk(dice)])


def digest(dice: Dice, prefix: str) -> tuple[str, list[Experiment]]:
    block, size_type = dice.choice([4, 8, 16]), dice.choice(["unsigned long", "unsigned", "unsigned short"])
    fill_type = dice.choice(["unsigned long", "unsigned", "unsigned char"])
    state = f"struct {prefix}state"
    gap = dice.choice(["(~at + 1) & (block - 1)", "block - at % block", "at < block ? block - at : 0"])
    pieces = [f"{state} {{ unsigned char pending[{block}]; {fill_type} fill; }};",
              f"static unsigned long {prefix}gap(unsigned long at, unsigned long block) {{ return {gap}; }}"]
    names = [prefix + name for name in ("update", "finish", "whole")]
    parameters = f"({state} *s, const unsigned char *data, {size_type} size)"
    for name in names[:2]:
        steps = "\n".join(digest_step(dice, block, prefix + "gap") for _ in range(dice.randint(1, 4)))
        pieces.append(f"void {name}{parameters} {{\n{steps}\n}}")
    calls = "\n".join(f"{dice.choice(names[:2])}(s, data, {dice.choice(['size', 'size', 'size / 2', '5'])});"
                      for _ in range(dice.randint(2, 3)))
    pieces.append(f"void {names[2]}{parameters} {{\n{dice.choice(['s->fill = 0;', 's->fill = 0;', ''])}\n{calls}\n}}")
    setup = (f"{state} native_state = {{{{0}}, level}}, *s = &native_state;"
             "static const unsigned char native_data[16], *data; data = native_data + skew;")
    points = [{"level": dice.choice([0, 0, 1, block - 1, block, block + 1, 255, -1]), "skew": dice.randint(0, 7),
               "size": dice.choice([*range(20), 64, 128, 192, 255, 300, -1])} for _ in range(POINTS)]
    return "\n".join(pieces), [Experiment(name, points, setup, ordered_runs=4, random_runs=2, fuel=5_000)
                               for name in names]


def state_machine(dice: Dice, prefix: str) -> tuple[str, list[Experiment]]:
    """A `switch` in a loop, fed by a bit reader. Some ways round its states make no progress."""
    field, count = dice.choice(["unsigned", "unsigned", "unsigned char", "int"]), dice.randint(2, 5)
    push = dice.choice(["2 * field + bit", "2 * field + bit", "field << 1 | bit", "2 * field + 2 * bit",
                        "3 * field + bit", "4 * field + 3 * bit"])
    reader = (f"static {field} {prefix}take(int *left, int width) {{\n{field} field = {dice.choice([0, 0, 0, 1])};\n"
              f"for (int k = {dice.choice([0, 0, 0, -1])}; k < width; k++) {{\n"
              f"if (*left <= 0) return {dice.choice([0, 99, 255])};\n"
              f"int bit = nondet() != 0;\n--*left;\nfield = {push};\n}}\nreturn field;\n}}")

    def state(index: int) -> str:
        take = f"{prefix}take(&left, {dice.randint(1, 3)})"
        work = dice.choice(["", "if (done++ >= room) return;", "if (done++ >= room) return;", f"run = {take} + 1;",
                            f"run = {take};", f"tick({take});", f"if ({take} > 90) return;", "done--;",
                            "while (run > 0 && done < room) run--, done++, tick(1);\nif (run > 0) return;"])
        after, other = (index + 1) % count, dice.randint(0, count)
        return f"case {index}:\n{work}\nstate = {dice.choice([after, after, f'nondet() ? {after} : {other}'])};\nbreak;"

    name = prefix + "machine"
    text = (f"{reader}\nvoid {name}(int state, int room, int left, unsigned char run) {{\nfor (int done = 0;;) {{\n"
            "tick(1);\nswitch (state) {\n" + "\n".join(map(state, range(count))) +
            f"\ndefault:\n{dice.choice(['return;', 'return;', 'state = 0;', 'state--;'])}\n}}\n}}\n}}")
    points = [{"state": dice.randint(0, count + 2), "room": dice.randint(-1, 20), "left": dice.choice([0, 3, 9, 99]),
               "run": dice.choice([0, 0, 1, 7, 255])} for _ in range(POINTS)]
    return text, [Experiment(name, points, "", ordered_runs=6, random_runs=6, fuel=5_000)]


def library(dice: Dice, prefix: str) -> tuple[str, list[Experiment]]:
    if dice.chance(0.2):
        return state_machine(dice, prefix)
    return ScannerWriter(dice, prefix).write() if dice.chance(0.55) else digest(dice, prefix)
