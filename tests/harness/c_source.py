"""Finds the functions of a C text, and rewrites it to report its costs to runtime.c.

It works on tokens, and so shares nothing with the front end that it helps to test.
"""

import re
from dataclasses import dataclass

TOKEN = re.compile(r"""
    (?P<skipped> //[^\n]* | /\*.*?\*/ | ^[ \t]*\#(?:\\\n|[^\n])* )
    | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \w+ | \S
""", re.S | re.M | re.X)

# The functions that runtime.c stands in for, unless the text defines them.
STAND_INS = {
    **{name: name for name in ["tick", "assume", "assert", "nondet", "abort", "exit", "malloc", "calloc",
                               "realloc", "aligned_alloc", "strdup", "free"]},
    "tickbound_assume": "assume", "__VERIFIER_assume": "assume", "__VERIFIER_assert": "assert",
    "__VERIFIER_nondet_int": "nondet", "__VERIFIER_nondet_uint": "nondet",
}
CLOSERS = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Definition:
    name: str
    line: int
    # Each parameter's name and declaration.
    parameters: dict[str, str]
    # Token indexes.
    body: range


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.matches = [match for match in TOKEN.finditer(text) if not match["skipped"]]
        self.tokens = [match[0] for match in self.matches]
        self.partner: dict[int, int] = {}
        opened = []
        for index, token in enumerate(self.tokens):
            if token in CLOSERS:
                opened.append(index)
            elif token in CLOSERS.values():
                self.partner[index] = opened.pop()
                self.partner[self.partner[index]] = index
        self.definitions = {
            found.name: found for found in (self.definition(index) for index in self.find("{", -1))
            if found is not None}

    def place(self, index: int) -> tuple[int, int]:
        start = self.matches[index].start()
        return self.text.count("\n", 0, start) + 1, start - self.text.rfind("\n", 0, start)

    def find(self, token: str, opener: int) -> list[int]:
        """Where the token stands directly inside a bracket; -1 stands for the whole text."""
        found = []
        index = opener + 1
        while index < self.partner.get(opener, len(self.tokens)):
            if self.tokens[index] == token:
                found.append(index)
            index = self.partner.get(index, index) + 1
        return found

    def definition(self, brace: int) -> Definition | None:
        if self.tokens[brace - 1] != ")":
            return None
        opener = self.partner[brace - 1]
        commas = [opener, *self.find(",", opener), brace - 1]
        parameters = {}
        for start, end in zip(commas, commas[1:]):
            declaration = " ".join(self.tokens[start + 1:end])
            name = re.search(r"\( \* (\w+)|(\w+)(?: \[.*)?$", declaration)
            if name and declaration != "void":
                parameters[name[1] or name[2]] = declaration
        return Definition(self.tokens[opener - 1], self.place(opener - 1)[0], parameters,
                          range(brace, self.partner[brace]))


class Instrumenter:
    """Keeps every token on its line. Loops that macros hide are not seen."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.rewritten = list(source.tokens)
        # The line and column of each loop's keyword, by the loop's number.
        self.loops: list[tuple[int, int]] = []
        for definition in source.definitions.values():
            self.rewrite_body(definition.body)

    @staticmethod
    def of_statements(text: str) -> str:
        """Redirects the calls in set-up code, whose loops do not count."""
        return re.sub(r"\b\w+(?=\()", lambda name: "native_" * (name[0] in STAND_INS) + name[0], text)

    def text(self) -> str:
        pieces, end = [], 0
        for match, token in zip(self.source.matches, self.rewritten):
            pieces += [self.source.text[end:match.start()], token]
            end = match.end()
        return "".join(pieces) + self.source.text[end:]

    def rewrite_body(self, body: range) -> None:
        tokens = self.source.tokens
        labels: set[str] = set()
        for index in body:
            token = tokens[index]
            if token in STAND_INS and token not in self.source.definitions and tokens[index + 1] == "(":
                self.rewritten[index] = "native_" + STAND_INS[token]
            elif token == ":":
                labels.add(tokens[index - 1])
            elif token == "goto" and tokens[index + 1] in labels:
                self.rewritten[index] = "if (!native_turn()); else goto"
            elif token in ("for", "while", "do") and not self.ends_do(index):
                self.rewrite_loop(index, can_be_counted=not self.may_be_jumped_into(index))

    def ends_do(self, index: int) -> bool:
        tokens = self.source.tokens
        return tokens[index - 1] == "}" and tokens[self.source.partner[index - 1] - 1] == "do"

    def may_be_jumped_into(self, keyword: int) -> bool:
        source = self.source
        brace = keyword + 1 if source.tokens[keyword] == "do" else source.partner[keyword + 1] + 1
        return source.tokens[brace] == "{" and any(
            source.tokens[colon - 2] in ("case", ";", "{", "}") for colon in source.find(":", brace))

    def rewrite_loop(self, keyword: int, can_be_counted: bool) -> None:
        source, out = self.source, self.rewritten
        opener, closer = keyword + 1, source.partner.get(keyword + 1, 0)
        body = "native_body(&native_entry)" if can_be_counted else "1"
        if source.tokens[keyword] == "do":
            if source.tokens[opener] != "{":
                raise ValueError(f"line {source.place(keyword)[0]}: the body of a `do` needs braces")
            out[opener] = f"{{ {body};"
            out[closer + 2] = "(("
            out[source.partner[closer + 2]] = ") && native_turn())"
        elif source.tokens[keyword] == "while":
            out[keyword], out[opener], out[closer] = "for", "(; (", f") && {body}; native_turn())"
        else:
            first, second = source.find(";", opener)
            out[first] = "; (1" if second == first + 1 else "; ("
            out[second] = f") && {body}; native_turn()" + ("" if closer == second + 1 else ",")
        if can_be_counted:
            out[keyword] = f"NATIVE_LOOP({len(self.loops)}) {out[keyword]}"
            self.loops.append(source.place(keyword))
