"""The cost of one turn of a loop, and the figures from several entries."""

import json

import jsonschema
from support import ROOT, ToolTest

PRELUDE = "void tick(long);\nint nondet(void);\n"


class Turns(ToolTest):
    def turn(self, body, *options):
        self.report = self.json(self.write("a.c", PRELUDE + "void task(int n) {\n" + body + "}\n"), *options)
        return self.report["functions"][0]["loops"][0]["per_turn"]

    def limits(self, body, *options):
        turn = self.turn(body, *options)
        return turn["lower"]["expr"], turn["upper"]["expr"]

    def test_going_round_is_included(self):
        self.assertEqual(self.limits("for (;;) for (int i = 0; i < 16; i++) {}"), ("17", "17"))

    def test_what_lies_before_and_behind_the_loop_is_not(self):
        self.assertEqual(self.limits("tick(50); while (nondet()) { if (nondet()) { tick(70); break; }"
                                     "if (nondet()) { tick(2); continue; } tick(5); } tick(90);"), ("2", "5"))

    def test_the_last_body_of_an_inner_loop_may_be_cut_short(self):
        for inner, true in [("for (int i = 0;; i++) { if (i == 3) break; tick(1); }", 3),
                            ("int i = 0; do tick(1); while (++i < 4);", 4),
                            ("int i = 0; goto in; for (; i < 4; i++) { tick(9); in: tick(1); }", 31)]:
            with self.subTest(inner):
                least, most = self.limits("for (;;) {" + inner + "}")
                self.assertLessEqual(int(least), true)
                self.assertGreaterEqual(int(most or true), true)

    def test_an_input_counts_only_while_it_is_unchanged(self):
        self.assertEqual(self.limits("for (;;) tick(n);"), (None, "max(0, n)"))
        self.assertIn("n", [item["id"] for item in self.report["functions"][0]["inputs"]])
        self.assertIsNone(self.limits("for (;;) tick(n++);")[1])

    def test_an_open_turn_is_stored_and_takes_values(self):
        body = "for (;;) while (nondet()) tick(3);"
        self.assertEqual(self.turn(body)["upper"]["open"]["expr"], "3*turns_task_2")
        jsonschema.validate(self.report, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        self.assertEqual(self.json("report", self.write("a.json", json.dumps(self.report))), self.report)
        self.write(".tickbound", "unknowns: [{name: turns_task_2, max: 10}]")
        self.assertEqual(self.limits(body)[1], "30")

    def test_a_budget_holds_each_turn_in_any_format(self):
        self.write("a.c", PRELUDE + "void task(void) { for (;;) tick(7); }")
        for limit, status in [(7, 0), (6, 1)]:
            self.write(".tickbound", f"budgets: [{{function: task, per-turn: {limit}}}]")
            self.tool("a.c", "--format", "sarif", status=status)
        self.assertIn("a turn of the loop on line 3 may cost 7", self.tool("a.c", status=1).stdout)


class Entries(ToolTest):
    SOURCE = PRELUDE + """int xTaskCreate(void (*)(void*), const char*, int, void*, int, void*);
static int size = 2;
static void work(int n) { for (int i = 0; i < n; i++) tick(1); }
static void walk(void) { for (int i = 0; i < size; i++) tick(1); }
static void task(void* p) { work(9); walk(); }
void first(void) { work(3); }
void second(void) { work(5); }
void start(void) { size = 70; xTaskCreate(task, "", 1, 0, 0, 0); }
"""

    def figures(self, *entries):
        report = self.json(self.write("a.c", self.SOURCE), *[word for name in entries for word in ("--entry", name)])
        return {function["name"]: function["in_context"] for function in report["functions"]}

    def test_the_figure_is_the_most_from_any(self):
        self.assertEqual(self.figures("first")["work"], 3)
        self.assertEqual(self.figures("first", "second")["work"], 5)

    def test_a_task_runs_with_the_globals_of_a_later_time(self):
        figures = self.figures("start")
        self.assertEqual(figures["work"], 9)
        self.assertGreaterEqual(figures["walk"] or 70, 70)
