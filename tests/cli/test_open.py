"""Worst cases with unknowns."""

import json
import random
import re

import jsonschema
from support import ROOT, ToolTest

EACH = "void each(int n, void (*visit)(int)) {\n  for (int i = 0; i < n; i++) visit(i);\n}\n"
NEXT = "int next(void);\n"
PAIRS = "void pairs(unsigned n, void (*put)(unsigned)) { for (unsigned i = 0; i < n; i += 2) put(i); }\n"


class OrdinaryInputs(ToolTest):
    def worst(self, source, *arguments):
        return self.json(self.write("a.c", source), *arguments)["functions"][-1]["peak"]["upper"]

    def headline(self, source):
        headline = self.worst(source)["headline"]
        return headline["text"], headline["when_text"]

    def test_a_precondition_stands_in_for_the_turns(self):
        self.assertEqual(self.headline(PAIRS), ("(n + 1)*(cost(put)/2 + 1)", "n <= UINT_MAX - 1"))
        self.assertIn("turns", self.worst(PAIRS)["open"]["expr"])
        self.assertIn("open, of degree 2, conditional", self.tool("a.c").stdout)

    def test_a_figure_needs_the_turns_only_where_the_condition_fails(self):
        self.assertIn("->  25 at", self.tool(self.write("a.c", PAIRS), "--at", "n=9,cost(put)=3").stdout)
        self.assertNotIn("->", self.tool("a.c", "--at", "n=4294967295,cost(put)=0").stdout.split("best")[0])

    def test_a_caller_inherits_the_condition_at_its_arguments(self):
        self.assertEqual(self.headline(PAIRS + "void f(unsigned m, void (*g)(unsigned)) { pairs(m, g); }")[1],
                         "m <= UINT_MAX - 1")

    def test_or_meets_it(self):
        self.assertEqual(self.headline(PAIRS + "void f(void (*g)(unsigned)) { pairs(9, g); }"),
                         ("5*cost(put) + 11", None))

    def test_a_caller_that_may_break_it_keeps_the_turns(self):
        for body in ["pairs(-1, g);", "m = next(); pairs(m, g);", "while (next()) pairs(m++, g);",
                     "pairs(m, g); if (next()) f(m + 1, g);"]:
            with self.subTest(body):
                text, when = self.headline(PAIRS + NEXT + "void f(unsigned m, void (*g)(unsigned)) {" + body + "}")
                self.assertIn("turns(a.c:1)", text)
                self.assertIsNone(when)

    def test_conditions_that_no_input_meets_together_are_not_joined(self):
        source = ("void walk(int from, int to, void (*g)(int)) { for (int i = from; i != to; i++) g(i); }\n"
                  "void f(int a, void (*g)(int)) { walk(a, 0, g); walk(5, a, g); }")
        self.assertIsNone(self.headline(source)[1])

    def test_a_stated_cost_closes_it(self):
        self.write(".tickbound", 'unknowns:\n  - name: "cost(put)"\n    metric: iterations\n    max: 2\n')
        self.assertEqual(self.headline(PAIRS), ("2*n + 2", "n <= UINT_MAX - 1"))

    def test_a_stored_report_keeps_it(self):
        self.tool(self.write("a.c", PAIRS), "--format", "json", "-o", "a.json")
        self.assertEqual(self.json("report", "a.json"), json.loads((self.folder / "a.json").read_text()))


class OpenBounds(ToolTest):
    def last(self, source, *arguments):
        return self.json(self.write("a.c", source), *arguments)["functions"][-1]

    def value(self, source, at, *arguments):
        return self.last(source, "--at", at, *arguments)["peak"]["upper"]["open"]["value"]

    def sources(self, source, *arguments):
        return [(unknown["kind"], unknown["source"]) for unknown in self.last(source, *arguments)["unknowns"]]

    def test_a_callback_is_an_unknown(self):
        self.assertEqual(self.sources(EACH), [("call", "cost(visit)")])
        self.assertEqual(self.value(EACH, "n=10,cost(visit)=7"), 90)
        self.assertIn("->  90 at", self.tool("a.c", "--at", "n=10,cost_visit=7").stdout)

    def test_a_pointer_in_a_macro_has_its_own_name(self):
        source = ("struct pool { void (*take)(int); };\n#define TAKE(p, n) (*((p)->take))(n)\n"
                  "void grab(int n) {}\nvoid f(struct pool *pool) {\n  TAKE(pool, 1);\n  TAKE(pool, 2);\n}\n")
        self.assertEqual(self.sources(source), [("call", "cost(pool->take)")])
        for call in ["pool->take", "TAKE(pool,*"]:
            with self.subTest(call):
                self.write(".tickbound", f'indirect-calls:\n  - call: "{call}"\n    targets: [grab]\n')
                self.assertEqual(self.last(source)["peak"]["upper"]["expr"], "2")

    def test_it_passes_up_with_the_arguments_and_vanishes_with_a_target(self):
        self.assertEqual(self.value(EACH + "void f(int m, void (*g)(int)) { each(2 * m, g); }", "m=5,cost_visit=7"), 91)
        self.assertNotIn("unknowns", self.last(EACH + "static void g(int i) {}\nvoid f(int m) { each(m, g); }"))

    def test_an_argument_that_has_changed_is_not_taken_for_the_input(self):
        for body in ["m = next(); each(m, g);", "while (next()) each(m++, g);"]:
            with self.subTest(body):
                source = EACH + NEXT + "void f(int m, void (*g)(int)) {" + body + "}"
                self.assertIn(("turns", "turns(a.c:2)"), self.sources(source))

    def test_nor_is_a_global_that_a_callee_changes(self):
        source = ("static int size;\nstatic void walk(void) { for (int i = 0; i < size; i++) {} }\n" + NEXT +
                  "static void grow(void) { size = next(); }\nvoid f(void) { grow(); walk(); }")
        self.assertEqual(self.sources(source), [("turns", "turns(a.c:2)")])

    def test_a_turn_names_callees_to_keep_its_unknowns_few(self):
        source = NEXT + "".join(f"void wait{n}(void) {{" + "while (next()) {}\n" * 3 + "}\n" for n in range(3))
        (loop,) = self.last(source + "void f(void) { for (;;) { wait0(); wait1(); wait2(); } }")["loops"]
        self.assertEqual([unknown["source"] for unknown in loop["per_turn"]["unknowns"]],
                         ["cost(wait0)", "cost(wait1)", "cost(wait2)"])

    def test_a_recursion_counts_its_activations(self):
        source = NEXT + "void tick(long);\nvoid value(void) { tick(4); while (next()) value(); }"
        self.assertEqual(self.value(source, "activations(value)=6"), 24)

    def test_a_recursion_that_ends_needs_no_unknown_for_its_activations(self):
        source = ("void tick(long);\nstatic void wait(volatile int *busy) { while (*busy) tick(1); }\n"
                  "void f(volatile int *busy, int n) { if (n > 0) { wait(busy); f(busy, n - 1); } }")
        self.assertEqual(self.sources(source), [("turns", "turns(a.c:2)")])
        self.assertIn(self.value(source, "n=10,turns_wait_1=7"), range(70, 78))

    def test_callbacks_are_amortised_over_a_tree(self):
        source = ("void tick(long);\nstruct item { struct item *next, *child; };\n"
                  "void drop(struct item *at, void (*release)(void *), void (*done)(void)) {\n"
                  "  for (struct item *next; at; at = next) {\n    next = at->next;\n"
                  "    if (at->child) drop(at->child, release, done);\n    tick(1);\n    release(at);\n  }\n}")
        self.assertEqual(self.value(source, "nodes_at=100,cost_release=7"), 800)

    def test_calls_do_not_add_up_on_the_stack(self):
        source = "void f(void (*g)(void)) { for (;;) g(), g(); }"
        self.assertEqual(self.value(source, "cost_g=1000", "--metric", "stack") -
                         self.value(source, "cost_g=0", "--metric", "stack"), 1000)

    def test_a_block_of_unknown_size_is_blamed_on_its_call(self):
        source = "#include <stdlib.h>\n" + NEXT + "void* f(void) {\n  int size = next();\n  return malloc(size);\n}"
        self.assertEqual(self.sources(source, "--metric", "heap"), [("call", "cost(malloc)")])

    def test_callees_go_by_name_beyond_eight_unknowns(self):
        def program(count):
            body = "{\nwhile (next()) {}\nwhile (next()) {}\n}\n"
            callees = "".join(f"static void g{i}(void) {body}" for i in range(count))
            return NEXT + callees + "void f(void) {" + "".join(f"g{i}();" for i in range(count)) + "}"

        self.assertEqual([kind for kind, _ in self.sources(program(4))], ["turns"] * 8)
        self.assertEqual([kind for kind, _ in self.sources(program(5))], ["callee"] * 5)

    def test_a_recursion_is_counted_once_if_it_goes_on_in_another_instance(self):
        source = (NEXT + "struct node { struct node **kids; };\n"
                  "void walk(struct node *at) { while (next()) walk(at->kids[next()]); }")
        self.assertEqual(self.last(source)["peak"]["upper"]["open"]["degree"], 2)

    def test_a_loop_goes_by_name_where_only_a_short_limits_it(self):
        nest = NEXT + "void f(void) { for (unsigned short n; (n = next());)\nfor (int i = 0; i < LIMIT; i++) {} }"
        self.assertIn(("turns", "turns(a.c:3)"), self.sources(nest.replace("LIMIT", "n")))
        self.assertEqual(self.sources(nest.replace("LIMIT", "65535")), [("turns", "turns(a.c:2)")])

    def test_a_huge_product_of_limits_goes_by_name_if_some_loop_does(self):
        nest = (NEXT + "void f(void (*g)(void)) {\nOUTER\nfor (int i = 0; i < 9000; i++)\n"
                "for (int j = 0; j < 9000; j++) g(); }")
        self.assertEqual(self.sources(nest.replace("OUTER", "")), [("call", "cost(g)")])
        repeated = self.last(nest.replace("OUTER", "while (next())"))
        self.assertNotRegex(repeated["peak"]["upper"]["open"]["expr"], r"\d{8}")

    def test_a_report_keeps_them_and_fits_the_schema(self):
        self.tool(self.write("a.c", EACH), "--format", "json", "-o", "a.json")
        stored = json.loads((self.folder / "a.json").read_text())
        jsonschema.validate(stored, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        self.assertEqual(self.json("report", "a.json"), stored)

    def test_diff_sees_a_new_loop_and_not_a_shifted_line(self):
        plain = NEXT + "void f(int n, void (*g)(void)) {\n  while (next()) g();\n}\n"
        nested = plain.replace("g();", "for (int i = 0; i <= n || i < 1; i++) g();")
        for name, source in [("plain", plain), ("shifted", "\n\n" + plain), ("nested", nested)]:
            self.tool(self.write("a.c", source), "--format", "json", "-o", name + ".json")
        self.assertEqual(self.json("diff", "plain.json", "shifted.json")["changes"][0]["verdict"], "equal")
        self.assertEqual(self.json("diff", "plain.json", "nested.json", status=1)["changes"][0]["verdict"], "dearer")


def random_statements(dice, depth):
    """One to a line, since loops go by their lines."""
    def statement():
        if depth == 0 or dice.random() < 0.4:
            return dice.choice([f"hooks->on_event_{dice.randrange(6)}();", f"tick({dice.randint(1, 900)});"])
        head = dice.choice(["while (next())"] * 3 + ["if (next())", "for (int i = 3; i < length; i++)",
                                                     "for (unsigned i = 0; i < width; i++)"])
        return head + " {\ntick(1);\n" + random_statements(dice, depth - 1) + "\n}"
    return "\n".join(statement() for _ in range(dice.randint(1, 3)))


def caption_at(text, inputs, unknowns):
    """`cost(f|g)` is the larger of the two, and `cost(f|...)` the largest of all costs."""
    def largest(match):
        names = [f"a.c:{name}" if name.isdigit() else name for name in match[2].split("|")]
        return str(max(value for source, value in unknowns.items() if source.startswith(match[1]) and
                       ("..." in names or source[len(match[1]) + 1:-1] in names)))
    text = re.sub(r"(turns|cost)\(([^()]*)\)", largest, text)
    text = re.sub(r"(\d?)\|\[([^,]*),([^]]*)]\|", lambda m: f"{m[1] or 1}*max(0, {m[3]} - ({m[2]}))", text)
    return eval(text.replace("^", "**"), dict(inputs))


class Captions(ToolTest):
    def test_they_are_exact_or_short_and_never_below_the_bound(self):
        dice = random.Random(1)
        members = "".join(f"void (*on_event_{k})(void);" for k in range(6))
        source = (NEXT + "void tick(long);\nstruct hooks {" + members + "};\n" +
                  "".join(f"void f{k}(const struct hooks *hooks, int length, unsigned width) {{\n"
                          f"while (next()) tick(1);\n{random_statements(dice, 3)}\n}}\n" for k in range(40)))
        report = self.json(self.write("a.c", source))
        rounded = 0
        for function in report["functions"]:
            exact, brief = (function["peak"]["upper"][key] for key in ("open", "headline"))
            self.assertLessEqual(len(brief["text"]), 160)
            rounded += brief["text"] != exact["text"]
            for _ in range(30):
                inputs = {"length": dice.randint(-5, 20), "width": dice.choice([0, 1, 30])}
                unknowns = {one["source"]: dice.choice([0, 0, 1, 2, 1000]) for one in function["unknowns"]}
                by_id = {one["id"]: unknowns[one["source"]] for one in function["unknowns"]}
                value = eval(exact["expr"], inputs | by_id)
                self.assertAlmostEqual(caption_at(exact["text"], inputs, unknowns), value, delta=value * 1e-12)
                self.assertGreaterEqual(caption_at(brief["text"], inputs, unknowns), value, brief["text"])
        self.assertGreater(rounded, 10)
        self.write("a.json", json.dumps(report))
        self.assertEqual(self.json("report", "a.json"), report)


class ConfinedCallbacks(ToolTest):
    def is_limited(self, declarations, call):
        """Whether a loop up to `s->count` keeps that limit with the call in its body."""
        source = ("struct state { int count; void *context; struct state *self; };\n" + declarations +
                  "\nvoid f(struct state *s) { for (int i = 0; i < s->count; i++) { " + call + " } }")
        function = self.json(self.write("a.c", source))["functions"][-1]
        self.assertIn("confined-callback", [assumption["kind"] for assumption in function["assumptions"]])
        return "turns" not in [unknown["kind"] for unknown in function["unknowns"]]

    def test_what_is_not_handed_stays(self):
        self.assertTrue(self.is_limited("void (*g)(void *, int);", "g(s->context, i);"))
        self.assertTrue(self.is_limited("void *(*g)(unsigned long);", "*(int *)g(4) = 9;"))

    def test_what_is_handed_may_change(self):
        for declarations, call in [("void (*g)(void *);", "g(s);"), ("void (*g)(int *);", "g(&s->count);"),
                                   ("void (*g)(struct state **);", "struct state *copy = s; g(&copy);"),
                                   ("void (*g)(void *);", "s->self = s; g(s->self);"),
                                   ("void *(*g)(void *, int);", "*(int *)g(s, 4) = 9;"),
                                   ("int *(*g)(void);", "*g() = 9;")]:
            with self.subTest(call):
                self.assertFalse(self.is_limited(declarations, call))

    def test_a_callee_keeps_its_callback_from_the_other_inputs(self):
        helpers = ("struct cell { struct cell *rest, *inner; char *name; };\n"
                   "void *(*take)(unsigned long); void (*give)(void *);\n"
                   "static void drop(struct cell *c) {\n"
                   "  if (c) { drop(c->rest); drop(c->inner); give(c->name); give(c); }\n}")
        for filling, stays in [("c->name = take(4);", True), ("c->name = (char *)s;", False)]:
            with self.subTest(filling):
                source = (helpers + "\nvoid f(int *s) { for (int i = 0; i < *s; i++) {\n"
                          "struct cell *c = take(24); " + filling + " drop(c); } }")
                function = self.json(self.write("a.c", source))["functions"][-1]
                self.assertEqual(function["loops"][0]["upper"]["expr"] is not None, stays)

    def test_what_it_leaves_in_memory_may_lead_to_what_it_was_handed(self):
        self.assertTrue(self.is_limited("void (*g)(int **);", "int *p = 0; g(&p); *p = 9;"))
        self.assertFalse(self.is_limited("void (*g)(int **, const void *);", "int *p = 0; g(&p, s); *p = 9;"))

    def test_a_global_may_change(self):
        source = "int count;\nvoid f(void (*g)(void)) { for (int i = 0; i < count; i++) g(); }"
        function = self.json(self.write("a.c", source))["functions"][-1]
        self.assertIn("turns", [unknown["kind"] for unknown in function["unknowns"]])

    def test_a_known_target_is_not_taken_to_be_confined(self):
        source = ("static int *kept;\nstatic void raise(void) { ++*kept; }\n"
                  "static void each(int *count, void (*g)(void)) { for (int i = 0; i < *count; i++) g(); }\n"
                  "void f(int n) { kept = &n; each(&n, raise); }")
        self.assertIsNone(self.json(self.write("a.c", source))["functions"][-1]["peak"]["upper"]["expr"])


class AllocatorHooks(ToolTest):
    PRELUDE = ("#include <stdlib.h>\n#include <string.h>\nstruct cell { struct cell *rest, *inner; };\n"
               "void *(*take)(size_t) = malloc;\nvoid (*give)(void *) = free;\n"
               "static void drop(struct cell *c) { if (c) { drop(c->inner); drop(c->rest); give(c); } }\n"
               "static struct cell *make(void) { struct cell *c = take(sizeof *c); if (c) CLEAR; return c; }\n"
               "void f(void) { BODY }\n")

    def kinds(self, body, clear="memset(c, 0, sizeof *c)"):
        source = self.PRELUDE.replace("BODY", body).replace("CLEAR", clear)
        return {unknown["kind"] for unknown in self.json(self.write("a.c", source))["functions"][-1]["unknowns"]}

    def test_a_cleared_node_has_no_successors(self):
        self.assertEqual(self.kinds("drop(make());"), {"call"})

    def test_the_hook_may_have_set_the_links(self):
        self.assertIn("activations", self.kinds("drop(make());", clear="c->rest = 0"))

    def test_a_hook_that_is_handed_the_node_may_link_it(self):
        self.assertIn("activations", self.kinds("struct cell *c = make(); if (c) { give(c); drop(c); }"))


class LimitedNesting(ToolTest):
    READER = ("struct cell { struct cell *inner; };\nstruct reader { unsigned depth; };\n"
              "void *(*take)(unsigned long);\nvoid (*give)(void *);\nvolatile int token;\n"
              "static void drop(struct cell *c) { if (c) { drop(c->inner); give(c); } }\n"
              "void nest(struct reader *r) {\n  GUARD\n  struct cell *c = take(8);\n"
              "  r->depth++;\n  while (token) { drop(c); STEP nest(r); }\n  r->depth--;\n}\n")
    GUARD = "if (r->depth >= 20) return;"

    def report(self, name, guard, step=""):
        self.write("a.c", self.READER.replace("GUARD", guard).replace("STEP", step))
        report = self.json("a.c", "--metric", "stack", "--function", "nest")
        self.write(name, json.dumps(report))
        return {unknown["source"] for unknown in report["functions"][-1]["unknowns"] if unknown["kind"] != "call"}

    def test_a_counter_limits_one_recursion_above_another(self):
        self.assertEqual(self.report("a.json", self.GUARD), {"activations(drop)"})

    def test_not_if_a_callback_is_handed_the_counter(self):
        self.assertIn("activations(nest)", self.report("a.json", self.GUARD, "give(r);"))

    def test_diff_sees_the_limit_go(self):
        self.report("limited.json", self.GUARD)
        self.report("free.json", "")
        self.assertEqual(self.json("diff", "limited.json", "free.json", status=1)["changes"][0]["verdict"], "lost")
        self.assertEqual(self.json("diff", "free.json", "limited.json")["changes"][0]["verdict"], "gained")


class ArraysOfStrings(ToolTest):
    TOTAL = ("#include <string.h>\nvoid tick(long);\n"
             "static void scan(const char *s) { while (*s++) tick(1); }\n"
             "void total(int n, const char *const *words) { for (int i = 0; i < n; i++) { BODY } }\n")

    def worst(self, source, at):
        return self.json(self.write("a.c", source), "--at", at)["functions"][-1]["peak"]["upper"]["value"]

    def test_the_longest_is_an_input(self):
        for body in ["tick(strlen(words[i]));", "scan(words[i]);", "for (const char *p = words[i]; *p; p++) tick(1);"]:
            with self.subTest(body):
                self.assertEqual(self.worst(self.TOTAL.replace("BODY", body), "n=10,longest(words)=7"), 70)

    def test_it_passes_up(self):
        source = self.TOTAL.replace("BODY", "scan(words[i]);")
        self.assertEqual(self.worst(source + "void f(const char **all) { total(3, all + 1); }", "longest_all=7"), 21)
