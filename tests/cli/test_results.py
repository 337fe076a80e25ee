"""Results that need a whole command: figures in context, metrics, and the checks of budgets and diffs."""

import math
import sys

from support import LINEAR, ROOT, ToolTest

sys.path.insert(0, str(ROOT / "tests"))
from harness.formula import best_value  # noqa: E402

REPEAT = "void tick(long);\nstatic void repeat(int n) { for (int i = 0; i < n; i++) tick(1); }\n"


class ResultTest(ToolTest):
    def function(self, name, source, *arguments):
        report = self.json(self.write("a.c", source), *arguments)
        return next(function for function in report["functions"] if function["name"] == name)

    def worst(self, source, *arguments, **inputs):
        figure = best_value(self.function("f", source, *arguments)["peak"]["upper"], "upper", inputs)
        return math.inf if figure is None else figure


class UnseenCalls(ResultTest):
    def in_context(self, rest, name="repeat"):
        return self.function(name, "#include <stdlib.h>\n" + REPEAT + rest, "--entry", "main")["in_context"]

    def test_a_function_that_only_main_calls_has_a_figure(self):
        self.assertEqual(self.in_context("int main(void) { repeat(2); }"), 2)

    def test_one_that_other_code_may_call_has_none_below_those_calls(self):
        for rest in ["static void late(void) { repeat(30); }\nint main(void) { repeat(2); atexit(late); }",
                     "__attribute__((constructor)) static void early(void) { repeat(30); }\nint main(void) {}",
                     "void keep(void (*)(int));\nint main(void) { repeat(2); keep(repeat); }",
                     "void (*volatile hook)(int);\nint main(void) { hook = repeat; hook(30); }"]:
            with self.subTest(rest):
                figure = self.in_context(rest)
                self.assertTrue(figure is None or figure >= 30, figure)

    def test_a_constructor_changes_what_main_starts_with(self):
        self.assertIn(self.in_context("static int k = 2;\n__attribute__((constructor)) void up(void) { k = 30; }\n"
                                      "int main(void) { repeat(k); }", "main"), [None, *range(30, 2**8), 2**31 - 1])

    def test_a_library_may_run_a_callback_that_it_kept(self):
        self.assertGreaterEqual(self.worst(
            REPEAT + "void keep(void (*)(void)), pump(void);\nstatic int k;\nstatic void set(void) { k = 30; }\n"
            "void start(void) { keep(set); }\nvoid f(void) { k = 0; pump(); repeat(k); }\n"), 30)


class Models(ResultTest):
    def test_the_watched_variable_is_written_through_a_pointer(self):
        self.assertGreaterEqual(self.worst("int total;\nstatic void add(int *p) { *p += 4; }\n"
                                           "void f(void) { add(&total); }", "--metric", "variable:total", total=0), 4)

    def test_allocators(self):
        head = "#define _GNU_SOURCE\n#include <malloc.h>\n#include <stdio.h>\n#include <stdlib.h>\nvoid *p;\n"
        for call, cost in [("posix_memalign(&p, 16, 40)", 40), ("p = memalign(16, 40)", 40), ("p = valloc(40)", 40),
                           ("p = reallocarray(0, 5, 8)", 40), ('asprintf((char **)&p, "x")', math.inf)]:
            with self.subTest(call):
                self.assertEqual(self.worst(f"{head}void f(void) {{ {call}; }}", "--metric", "heap"), cost)

    def test_a_model_needs_the_librarys_declaration(self):
        self.assertGreaterEqual(self.worst(REPEAT + "struct file { int k; };\nint puts(struct file *);\n"
                                           "void f(void) { struct file v = {0}; puts(&v); repeat(v.k); }"), 2**31 - 1)

    def test_embedded_bytes(self):
        self.write("data", "wxyz")
        self.assertGreaterEqual(self.worst(REPEAT + 'static const char t[] = {\n#embed "data"\n};\n'
                                           "void f(void) { repeat(t[3]); }", "--", "-std=c23"), ord("z"))

    def test_what_the_reader_does_not_know_gives_no_bound(self):
        function = self.function("f", "__attribute__((from_another_compiler)) void f(void) {}")
        self.assertIsNone(function["peak"]["upper"]["expr"])
        self.assertEqual([item["kind"] for item in function["obstacles"]], ["unmodelled"])


class Settings(ToolTest):
    def run_with(self, settings, *arguments, status=0):
        self.write(".tickbound", settings)
        return self.tool(self.write("a.c", LINEAR + "void send(int);\nvoid go(void) { send(1); }\n"), *arguments,
                         status=status)

    def test_a_misspelt_class_is_refused(self):
        self.assertIn("nlogn", self.run_with("budgets: [{function: scan, growth: O(nlogn)}]", status=2).stderr)

    def test_classes_are_compared_exactly(self):
        self.run_with("budgets: [{function: scan, growth: O(n^0.9999)}]", status=1)
        self.run_with("budgets: [{function: scan, growth: O(n^1.0001)}]")

    def test_what_has_no_effect_is_said(self):
        for settings, cause in [("costs: [{function: sned, max: 1}]", "sned"),
                                ("inputs: [{function: scna, input: n, max: 1}]", "scna"),
                                ("allocators: [{function: get, like: malloc}]", "get"),
                                ("budgets: [{function: scan, metric: heap, limit: 0}]", "heap")]:
            with self.subTest(settings):
                self.assertIn(cause, self.run_with(settings, "--metric", "iterations").stderr)
        self.write("file", "")
        self.assertIn("file/cache", self.run_with("", "--cache", "file/cache", status=2).stderr)

    def test_a_file_with_the_wrong_name_is_said(self):
        self.write(".tickbound.yml", "budgets: []")
        self.assertIn(".tickbound.yml", self.tool(self.write("a.c", LINEAR)).stderr)

    def test_aliases_lists_and_numbers(self):
        settings = "budgets:\n- &b {{function: [scan, go], limit: 4K, at: {{n: {}}}}}\n- {{<<: *b, limit: 0x1000}}\n"
        self.run_with(settings.format("4_096"))
        self.assertEqual(self.run_with(settings.format("4_097"), "-o", "out", status=1).stderr.count("may cost"), 2)

    def test_a_linked_source_keeps_the_budgets_of_its_folder(self):
        self.write("elsewhere/a.c", LINEAR)
        self.write("own/.tickbound", "budgets: [{function: scan, growth: O(1)}]")
        (self.folder / "own/a.c").symlink_to("../elsewhere/a.c")
        self.tool("own/a.c", status=1)

    def test_a_dash_is_the_standard_output(self):
        self.assertIn("scan", self.run_with("", "-o", "-").stdout)


class Diffs(ToolTest):
    def verdict(self, old, new, status):
        for name, source in [("old", old), ("new", new)]:
            self.tool(self.write("a.c", source), "--format", "json", "-o", name)
        return self.json("diff", "old", "new", status=status)["changes"][0]["verdict"]

    def test_a_wider_type_is_dearer(self):
        source = "void f({} n) {{ for (long i = 0; i < n; i++) {{}} }}"
        self.assertEqual(self.verdict(source.format("short"), source.format("int"), 1), "dearer")
        self.assertEqual(self.verdict(source.format("int"), source.format("short"), 0), "cheaper")

    def test_one_field_is_not_taken_for_another(self):
        source = "struct s {{ int a, b; }};\nvoid f(struct s *{0}) {{ for (int i = 0; i < {0}->{1}; i++) {{}} }}"
        self.assertEqual(self.verdict(source.format("p", "a"), source.format("p", "b"), 1), "incomparable")
        self.assertEqual(self.verdict(source.format("p", "a"), source.format("q", "a"), 0), "equal")

    def test_a_region_that_shrinks_is_lost(self):
        source = "void f(int n) {{ while (n != {}) n--; }}"
        self.assertEqual(self.verdict(source.format(0), source.format(5), 1), "lost")

    def test_the_order_of_files_changes_no_byte(self):
        for name in "ab":
            self.write(name + ".c", f"static int k;\nvoid set_{name}(int v) {{ k = v; }}\n"
                                    f"void {name}(void) {{ for (int i = 0; i < k; i++) {{}} }}\n")
        self.write("c.c", "void a(void), b(void);\nvoid c(void) { a(); b(); b(); }\n")
        self.assertEqual(self.json("a.c", "b.c", "c.c"), self.json("c.c", "b.c", "a.c"))
