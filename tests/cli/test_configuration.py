"""The .tickbound file, and the annotations in the source."""

import sys

from support import ROOT, ToolTest

sys.path.insert(0, str(ROOT / "tests"))
from harness.formula import evaluate  # noqa: E402

SOURCE = """void tick(long);
int nondet(void);
void send(const char* bytes, unsigned length);
void* pool_get(int pool, unsigned long size);
void pool_put(void* block);
struct port { void (*write)(void); unsigned size; };
void fast(void) { tick(1); }
void slow(void) { tick(6); }
void report(unsigned n) { send("", n); }
void flush(struct port* port) { port->write(); }
void until_zero(int n) { while (n != 0) { n--; tick(1); } }
void borrow(void) { pool_put(pool_get(1, 48)); }
"""


def at_ten(bound):
    return evaluate(bound["expr"], {"n": 10})


class Configuration(ToolTest):
    def function(self, name, configuration, *arguments):
        self.write("src/a.c", SOURCE)
        self.write(".tickbound", configuration)
        (function,) = self.json("src/a.c", "--function", name, *arguments)["functions"]
        return function

    def assert_bounds(self, function, worst, best, assumption):
        self.assertEqual((at_ten(function["peak"]["upper"]), at_ten(function["final"]["lower"])), (worst, best))
        self.assertIn(assumption, [item["kind"] for item in function["assumptions"]])

    def test_the_cost_of_an_external_function(self):
        function = self.function("report", "costs:\n  - {function: send, min: 1, max: 2*length + 3}\n")
        self.assert_bounds(function, 23, 1, "configured-cost")

    def test_the_targets_of_an_indirect_call(self):
        function = self.function("flush", "indirect-calls:\n  - call: port->write\n    targets: [fast, slow]\n")
        self.assert_bounds(function, 6, 1, "configured-targets")

    def test_the_range_of_an_input(self):
        self.assertIsNone(self.function("until_zero", "")["peak"]["upper"]["expr"])
        function = self.function("until_zero", "inputs:\n  - {function: until_zero, input: n, min: 0}\n")
        self.assertEqual(at_ten(function["peak"]["upper"]), 10)
        self.assertEqual([item["kind"] for item in function["assumptions"]], ["configured-range"])

    def test_an_allocator(self):
        function = self.function("borrow", "allocators:\n  - {function: pool_get, like: malloc, arguments: [size]}\n"
                                           "  - {function: pool_put, like: free}\n", "--metric", "heap")
        self.assert_bounds(function, 48, 0, "configured-allocator")
        self.assertEqual(function["final"]["upper"]["expr"], "0")

    def test_the_nearest_file_counts_unless_one_is_given(self):
        self.write("src/.tickbound", "costs: [{function: send, max: 2}]\r\n")
        (self.folder / "other.yaml").write_bytes("costs: [{function: send, max: 3}]\n".encode("utf-16"))
        outer = "costs: [{function: send, max: 1}]\n"
        self.assertEqual(self.function("report", outer)["peak"]["upper"]["expr"], "2")
        self.assertEqual(self.function("report", outer, "--config", "other.yaml")["peak"]["upper"]["expr"], "3")

    def test_a_fault_is_reported_with_its_line(self):
        self.write("a.c", SOURCE)
        for text, line, cause in [
                ("costs: []\n\ncots: []\n", 3, "unknown key `cots`"),
                ("costs:\n  - function: send\n    most: 3\n", 3, "unknown key `most`"),
                ("costs:\n  - function: send\n", 2, "`max` is missing"),
                ("costs:\n  - {function: send, max: 2*size}\n", 2, "`size` is not an integer parameter"),
                ("costs:\n  - {function: send, max: 1, metric: time}\n", 2, "unknown metric"),
                ("inputs:\n  - {function: report, input: m, max: 1}\n", 2, "no integer input `m`"),
                ("inputs:\n  - {function: report, input: n, min: 2, max: 1}\n", 2, "`min` is above `max`"),
                ("indirect-calls:\n  - {call: port->write, targets: [fats]}\n", 2, "`fats`"),
                ("inputs: 3\n", 1, "expected a list"),
                ("costs:\n  - {function: send\n  max: [\n", 3, "not valid YAML")]:
            with self.subTest(cause):
                self.write(".tickbound", text)
                report = self.json("a.c", "--function", "fast", status=2)
                self.assertEqual((report["errors"][0]["file"], report["errors"][0]["line"]), (".tickbound", line))
                self.assertIn(cause, report["errors"][0]["message"])
                self.assertEqual(len(report["functions"]), 1)


class Annotations(ToolTest):
    def function(self, body, *arguments, status=0):
        self.write("a.c", f"#include <tickbound.h>\nint nondet(void);\nvoid f(unsigned n) {{\n{body}\n}}\n")
        return self.json("a.c", *arguments, status=status)["functions"][0]

    def test_a_loop_bound_may_name_inputs(self):
        function = self.function("tickbound_loop_bound(n);\nwhile (nondet()) tick(2);")
        self.assertEqual(at_ten(function["peak"]["upper"]), 20)
        self.assertEqual([(item["kind"], item["line"]) for item in function["assumptions"]], [("loop-bound", 5)])

    def test_a_loop_bound_away_from_its_loop_is_an_error(self):
        function = self.function("while (nondet()) {\n  tickbound_loop_bound(n);\n  tick(1);\n}", status=2)
        self.assertIsNone(function["peak"]["upper"]["expr"])

    def test_a_pragma_is_trusted_only_on_request(self):
        body = ('_Pragma("loopbound min 0 max 7")\nwhile (nondet()) tick(1);\n'
                "#pragma loopbound min 1 max 2\ndo tick(1); while (nondet());")
        self.assertIsNone(self.function(body)["peak"]["upper"]["expr"])
        self.assertEqual(self.function(body, "--trust-loop-pragmas")["peak"]["upper"]["expr"], "9")


class Options(ToolTest):
    SOURCE = ("void* malloc(unsigned long);\nvoid* take(void) { for (int i = 0; i < 3; i++) {} return malloc(100); }\n"
              "int main(void) { return take() == 0; }\n")

    def configure(self, text):
        self.write("src/a.c", self.SOURCE)
        self.write("src/.tickbound", text)

    def test_the_command_line_comes_first(self):
        self.configure("metric: heap\noptions: {entry: main, effort: low, timeout: 60}")
        for options, expected in [([], ("heap", "main")), (["--metric", "work", "--entry", "take"], ("work", "take"))]:
            report = self.json("src/a.c", *options)
            self.assertEqual((report["metric"], report["entry"]), expected)
        self.assertEqual(self.json("explain", "take", "src/a.c")["metric"], "heap")

    def test_one_run_checks_the_budgets_of_all_metrics(self):
        self.configure("budgets: [{function: take, limit: 4}, {function: take, metric: heap, limit: 99},\n"
                       "          {function: main, metric: 'calls:take', limit: 1}]")
        for _ in range(2):
            take, main = self.json("src/a.c", "--cache", "cache", status=1)["functions"]
            self.assertEqual([verdict["holds"] for verdict in take["budgets"] + main["budgets"]], [True, False, True])
            self.assertIn("under `heap`, `take` may cost 100", take["budgets"][1]["message"])
        self.tool("src/a.c", "--function", "main")
        self.assertIn("not checked here", self.tool("src/a.c", "--metric", "iterations").stderr)

    def test_the_frames_are_found_from_the_folder_of_the_file(self):
        self.configure("options: {stack-usage: out}\nbudgets: [{function: take, metric: stack, limit: 5000}]\n"
                       "costs: [{function: malloc, metric: stack, max: 0}]")
        for size, status in [(4000, 0), (6000, 1)]:
            self.write("src/out/a.su", f"a.c:2:7:take\t{size}\tstatic\na.c:3:5:main\t16\tstatic\n")
            self.tool("src/a.c", status=status)

    def test_a_budget_of_another_metric_that_matches_nothing_is_said(self):
        self.configure("budgets: [{function: absent, metric: heap, limit: 1}]")
        self.assertIn("`absent` matches no function", self.tool("src/a.c").stderr)

    def test_mistakes_name_their_cause(self):
        for text, cause in [("metric: cycles", "unknown metric `cycles`"), ("options: {effort: max}", "low, normal"),
                            ("options: {query-driver: '*'}", "unknown key `query-driver`")]:
            self.configure(text)
            self.assertIn(cause, self.tool("src/a.c", status=2).stderr)
