"""What the configuration states of code that cannot be edited."""

from support import ToolTest

PRELUDE = "void tick(long);\nint nondet(void);\n"
EACH = "void f(unsigned n, void (*visit)(int)) { for (unsigned i = 0; i < n; i++) visit(i); }\n"


class Facts(ToolTest):
    def function(self, source, configuration, *options):
        self.write(".tickbound", configuration)
        return self.json(self.write("a.c", PRELUDE + source), *options)["functions"][-1]

    def assert_worst(self, source, configuration, expr, assumption, *options):
        function = self.function(source, configuration, *options)
        self.assertEqual(function["peak"]["upper"]["expr"], expr)
        self.assertIn(assumption, [item["kind"] for item in function["assumptions"]])

    def test_a_value_for_each_unknown_closes_the_bound(self):
        for name in ["cost(visit)", "cost_visit", "'cost(*)'"]:
            self.assert_worst(EACH, f"unknowns: [{{name: {name}, metric: iterations, max: 7}}]", "9*max(0, n)",
                              "configured-unknown")
        self.assertNotIn("unknowns", self.json("a.c")["functions"][0])

    def test_other_unknowns_stay(self):
        function = self.function("void f(void (*g)(void)) { while (nondet()) g(); }",
                                 "unknowns: [{name: turns_f_1, max: 10}]")
        self.assertEqual(function["peak"]["upper"]["open"]["expr"], "10*cost_g + 20")

    def test_a_value_keeps_to_its_metric_and_function(self):
        for scope in ["metric: heap", "metric: iterations, function: other"]:
            function = self.function(EACH, f"unknowns: [{{name: cost_visit, max: 7, {scope}}}]")
            self.assertIsNone(function["peak"]["upper"]["expr"])
        self.assertIn("`cost_visit` is not used", self.tool("a.c").stderr)

    def test_a_limit_on_a_loop(self):
        self.assert_worst("void f(void) { for (int i = 0; i < 3; i++) tick(1); while (nondet()) tick(10); }",
                          "loops: [{function: f, loop: 2, max: 4}]", "43", "loop-bound")

    def test_it_holds_in_an_open_bound_too(self):
        function = self.function("void f(void (*g)(void)) { while (nondet()) g(); }", "loops: [{function: f, max: 4}]",
                                 "--no-loops")
        self.assertEqual(function["peak"]["upper"]["open"]["expr"], "4*cost_g + 8")

    def test_the_range_of_a_field_holds_in_that_struct_alone(self):
        source = ("typedef struct { int other, size; } A;\nstruct B { int other, size; };\nvoid* get(void);\n"
                  "void f(void) { TYPE* p = get(); tick(p->size); }")
        fact = "fields: [{struct: A, field: size, min: 0, max: 12}]"
        self.assert_worst(source.replace("TYPE", "A"), fact, "12", "configured-range")
        self.assertNotEqual(self.function(source.replace("TYPE", "struct B"), fact)["peak"]["upper"]["expr"], "12")
        self.assertIn("is not used", self.tool("a.c").stderr)

    def test_a_halt_ends_the_run(self):
        source = "void panic(void) { for (;;) tick(1); }\nvoid f(int x) { if (x) panic(); if (!x) for (;;); }"
        self.assert_worst(source, "halts: {function: panic, empty-loops: true}", "1", "configured-halt",
                          "--metric", "iterations")
        polling = self.function("void f(volatile int* p) { while (*p); }", "halts: {empty-loops: true}")
        self.assertIsNone(polling["peak"]["upper"]["expr"])

    def test_a_pointer_that_is_never_called(self):
        self.assert_worst("void f(void (*hook)(void)) { tick(2); if (hook) hook(); }",
                          "indirect-calls: [{call: hook, never: true}]", "2", "configured-targets")

    def test_the_cost_of_a_body_is_replaced_and_its_writes_are_not_forgotten(self):
        source = ("static int size;\nstatic void wait(unsigned n) { size = 50; while (nondet()) tick(1); }\n"
                  "void f(void) { size = 1; wait(4); BODY }")
        fact = "costs: [{function: wait, max: 2*n + 1, replaces-body: true}]"
        self.assert_worst(source.replace("BODY", ""), fact, "9", "configured-cost")
        self.assertNotEqual(self.function(source.replace("BODY", "tick(size);"), fact)["peak"]["upper"]["expr"], "10")

    def test_the_allocator_of_a_kernel(self):
        source = ("void* pvPortMalloc(unsigned long size) { while (nondet()); return 0; }\n"
                  "static void* make(unsigned length, unsigned size) {\n"
                  "  return length > 0 && -1u / length >= size ? pvPortMalloc(80 + length * size) : 0;\n}\n"
                  "void f(void) { make(5, 3); }")
        self.assert_worst(source, "", "95", "known-allocator", "--metric", "heap")
        self.assert_worst(source, "allocators: [{function: pvPortMalloc, like: malloc, overhead: 8, alignment: 8}]",
                          "104", "configured-allocator", "--metric", "heap")

    def test_a_constant_size_is_not_taken_for_a_parameter_that_changes(self):
        source = ("void* malloc(unsigned long);\nvoid* make(int a, int b) { a += 10; return malloc(a * b); }\n"
                  "void f(void) { make(2, 3); }")
        self.assertEqual(self.function(source, "", "--metric", "heap")["peak"]["upper"]["expr"], "36")

    def test_calls_through_a_pointer_are_counted_whatever_the_target(self):
        source = ("struct config { void (*erase)(void), (*read)(void); };\nstruct fs { const struct config* cfg; };\n"
                  "static void nothing(void) {}\n"
                  "static void wipe(struct fs* fs) { fs->cfg->erase(); fs->cfg->read(); }\n"
                  "void f(void) { struct config c = {nothing, nothing}; struct fs fs = {&c}; wipe(&fs); wipe(&fs); }")
        self.assertEqual(self.function(source, "", "--metric", "calls:cfg->erase")["peak"]["upper"]["expr"], "2")

    def test_mistakes_name_their_cause(self):
        self.write("a.c", EACH)
        for configuration, cause in [("unknowns: [{name: cost_visit, max: 1}]", "needs a `metric`"),
                                     ("unknowns: [{name: turns_f_1, max: -1}]", "from 0 to 2^40"),
                                     ("recursion: [{function: f, depth: 0}]", "from 1 to 2^40"),
                                     ("indirect-calls: [{call: visit}]", "never: true"),
                                     ("halts: {empty-loops: 1}", "true or false"),
                                     ("costs: [{function: f, metric: iterations, max: m, replaces-body: true}]",
                                      "`m` is not an integer parameter")]:
            with self.subTest(configuration):
                self.write(".tickbound", configuration)
                self.assertIn(cause, self.tool("a.c", status=2).stderr)
