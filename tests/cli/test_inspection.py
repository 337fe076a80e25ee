"""Solvers, effort, certification, and the means to see inside."""

import z3

from support import LINEAR, QUADRATIC, ROOT, ToolTest


class Inspection(ToolTest):
    def test_the_version_names_the_libraries(self):
        self.assertRegex(self.tool("--version").stdout, r"^tickbound \S+\nwith Clang 19.*, Z3 4.*, FLINT .*, Arb ")

    def test_z3_alone_gives_the_same_bound(self):
        source = self.write("a.c", QUADRATIC)
        auto, alone = (self.json(source, "--solver", name)["functions"][0]["peak"] for name in ["auto", "z3"])
        self.assertEqual(auto["upper"]["expr"], alone["upper"]["expr"])
        self.assertRegex(self.tool(source, "--statistics").stderr, r"bounds of scan: [1-9].* 0 to Z3")
        self.assertRegex(self.tool(source, "--statistics", "--solver", "z3").stderr, r" [1-9]\d* to Z3")

    def test_certifying_confirms_the_c4b_suite_and_changes_nothing(self):
        sources = sorted(str(path) for path in (ROOT / "c4b-suite" / "programs").glob("*.c"))
        certified = self.json(*sources, "--certify")
        self.assertEqual({function.pop("certified") for function in certified["functions"]}, {True})
        self.assertEqual(certified, self.json(*sources))

    def test_the_cache_tells_the_options_apart(self):
        source = self.write("a.c", LINEAR)
        self.json(source, "--cache", "kept")
        report = self.json(source, "--cache", "kept", "--certify")
        self.assertIs(report["functions"][0]["certified"], True)
        self.assertEqual(self.json("report", self.write_report("r.json", report["functions"]))["functions"],
                         report["functions"])

    def test_refutations_are_written_as_smt_lib(self):
        source = self.write("a.c", LINEAR)
        self.assert_refused([source, "--smt-lib", "queries"], "--certify")
        self.tool(source, "--certify", "--smt-lib", "queries")
        queries = list((self.folder / "queries").glob("*.smt2"))
        self.assertGreater(len(queries), 3)
        for query in queries:
            solver = z3.Solver()
            solver.from_file(str(query))
            self.assertEqual(solver.check(), z3.unsat, query)

    def test_effort_scales_the_allowances(self):
        source = self.write("a.c", "int main(void) {\n  unsigned h = 1;\n"
                            "  for (int i = 0; i < 400000; i++) h = h * 31 ^ i;\n  assert(h != 5);\n}\n")
        self.assertIn("too long", self.tool("verify", source, "--effort", "low", status=1).stdout)
        self.tool("verify", source, "--effort", "high")
        self.assert_refused([source, "--effort", "most"], "normal, low, high")

    def test_each_stage_is_dumped_beside_an_unchanged_report(self):
        source = self.write("a.c", "void clear(int* p, int n) { for (int i = 0; i < n; i++) p[i] = 0; }\n" + LINEAR)
        plain = self.tool(source, "--function", "clear").stdout
        for stage, text in [("code", "store %"), ("points-to", "mod *p at 0 + 4k, 4 bytes"), ("graph", ": tick 1"),
                            ("dot", 'digraph "clear" {'), ("paths", "[tick 1])*"), ("summaries", "returning: ")]:
            with self.subTest(stage):
                result = self.tool(source, "--function", "clear", "--dump", stage)
                self.assertIn(text, result.stderr)
                self.assertNotIn("scan", result.stderr)
                self.assertEqual(result.stdout, plain)
        self.assert_refused([source, "--dump", "ast"], "points-to")

    def test_the_trace_names_the_strategies(self):
        source = self.write("a.c", "void f(int x, int y, int n) { while (y > 0) if (x > 0) x--; else y--, x = n; }")
        trace = self.tool(source, "--trace").stderr
        self.assertIn("bounds of f\n", trace)
        self.assertIn("  star: lexicographic nesting\n", trace)
        self.assertIn("  envelope: exact pieces\n", trace)
