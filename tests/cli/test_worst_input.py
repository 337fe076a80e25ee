"""The search for the dearest run, and the C test that makes it."""

import json

import jsonschema
from harness.replay import native_peak
from support import ENDLESS, LINEAR, ROOT, TOOL, ToolTest

ROSTER = (ROOT / "examples" / "roster" / "roster.c").read_text()


class WorstInput(ToolTest):
    def costs(self, name, source, at, compiler="gcc", metric=None):
        """The bound, the cost of the run that is found, and what that costs natively."""
        self.report = self.json("explain", name, self.write("a.c", source), "--at", at, "--worst-input",
                                *(["--metric", metric] if metric else []))
        found = self.report["functions"][0]["explanation"]["worst_input"]
        return found["bound"], found["cost"], native_peak(TOOL, self.report, self.folder, compiler)

    def test_insertion_sort(self):
        self.assertEqual(self.costs("sort_ids", ROSTER, "count=8"), (35, 35, 35))
        jsonschema.validate(self.report, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        self.assertEqual(self.json("report", "worst.json"), self.report)
        self.assertEqual(self.tool("explain", "sort_ids", "a.c", "--at", "count=8", "--format", "c").stdout,
                         (self.folder / "worst.c").read_text())

    def test_the_example_in_the_manual(self):
        text = self.tool("explain", "sort_ids", self.write("roster.c", ROSTER), "--at", "count=8", "--worst-input")
        self.assertIn(text.stdout.split("\n\n")[1], (ROOT / "docs" / "explain.md").read_text())

    def test_the_peak_counts_and_not_the_final_cost(self):
        source = (ROOT / "examples" / "perform.c").read_text()
        for compiler in ["gcc", "clang-19"]:
            self.assertEqual(self.costs("perform", source, "n=5", compiler), (54, 54, 54))

    def test_a_string(self):
        source = ("void tick(long);\nvoid f(const char *const s) {\n"
                  "  for (const char *p = s; *p; p++) tick(*p == '%' ? 3 : 1);\n}")
        self.assertEqual(self.costs("f", source, "strlen(s)=6"), (18, 18, 18))

    def test_the_work_of_the_library(self):
        source = ("#include <stdlib.h>\n#include <string.h>\nvoid f(const char *s) {\n  free(calloc(10, 3));\n"
                  "  for (size_t i = 0; i < strlen(s); i++) if (s[i] == ' ') break;\n}")
        self.assertEqual(self.costs("f", source, "strlen(s)=4", metric="work")[1:], (2 + 30 + 4 + 5 * 6,) * 2)

    def test_the_peak_of_the_heap(self):
        source = ("#include <stdlib.h>\nvoid f(const int *wide, int n) {\n  char *kept = malloc(10);\n"
                  "  for (int i = 0; i < n; i++) free(malloc(wide[i] == 7 ? 100 : 1));\n"
                  "  kept = realloc(kept, 105);\n  free(kept);\n}")
        self.assertEqual(self.costs("f", source, "n=3", metric="heap")[1:], (110, 110))

    def test_a_cost_that_is_not_exact_gives_no_run(self):
        self.write("a.c", "#include <stdlib.h>\nvoid grow(void) { free(realloc(malloc(4), 9)); }\n"
                   "void *swap(char *old) { *old = 0; free(old); return malloc(9); }\n")
        for name, metric, cause in [("grow", "work", "`realloc` is not known exactly"),
                                    ("swap", "heap", "after freeing an input")]:
            self.assert_refused(["explain", name, "a.c", "--metric", metric, "--format", "c"], cause)

    def test_a_list(self):
        self.assertEqual(self.costs("count_members", ROSTER, "nodes(team, next)=4"), (4, 4, 4))

    def test_members_and_globals(self):
        source = ("struct s { int size; const long *items; };\nint skip;\nstatic void f(const struct s *f) {\n"
                  "  for (int i = skip; i < f->size; i++) if (f->items[i] != -9) return;\n}")
        self.assertEqual(self.costs("f", source, "f->size=7,skip=2"), (5, 5, 5))

    def test_a_global_that_a_parameter_hides(self):
        source = "int n;\nstatic void g(void) { for (int i = 0; i < n; i++) {} }\nvoid f(int n) { g(); }"
        self.assertEqual(self.costs("f", source, "global_n=3"), (4, 4, 4))

    def test_a_gap_is_told(self):
        source = "void f(const int *a, int n) {\n  for (int i = 0; i < n && a[i] == i && a[i] < a[0] + 3; i++) {}\n}"
        self.assertEqual(self.costs("f", source, "n=5"), (5, 3, 3))
        self.assertIn("dearest run 3: 2 below the worst case",
                      self.tool("explain", "f", "a.c", "--at", "n=5", "--worst-input").stdout)

    def test_a_run_that_breaks_an_assumption_does_not_count(self):
        source = ("int nondet(void);\nvoid assume(int);\nvoid f(int n) {\n  int i = 0;\n"
                  "  while (i < n && nondet()) i++;\n  assume(i < 2);\n}")
        self.assertEqual(self.costs("f", source, "n=6")[1:], (1, 1))

    def test_what_cannot_be_sought_or_written_is_said(self):
        self.write("a.c", LINEAR + ENDLESS + "void span(char *p, char *end) { while (p < end) p++; }\n"
                   "volatile int ready;\nvoid wait(int n) { while (n-- > 0 && !ready) {} }\n"
                   "int peek(void);\nvoid ask(int n) { while (n-- > 0 && peek()) {} }\n")
        for arguments, cause in [(["scan"], "a value for `n`"), (["poll"], "no closed bound"),
                                 (["scan", "--metric", "stack"], "not under stack"),
                                 (["span", "--at", "end - p=3"], "`end - p`"), (["wait", "--at", "n=3"], "volatile"),
                                 (["ask", "--at", "n=3"], "`peek` has no body")]:
            with self.subTest(cause):
                self.assert_refused(["explain", *arguments, "a.c", "--format", "c"], cause)
