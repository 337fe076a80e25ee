"""What the configuration states of code that cannot be edited."""

import re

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


class ConstantMembers(ToolTest):
    """A task reads the configuration that `main` has stored."""

    DRIVER = PRELUDE + """struct config { void (*read)(void); int size; };
struct device { const struct config* config; int state; };
static void cheap(void) { tick(1); }
static void dear(void) { tick(100); }
static const struct config small = {cheap, 4}, large = {dear, 50};
struct device device, other;
void init(struct device* d, const struct config* c) { d->config = c; }
void scan(const struct config* c) { for (int i = 0; i < c->size; i++) c->read(); }
void use(struct device* d) { for (int i = 0; i < d->config->size; i++) d->config->read(); }
void pass(struct device* d) { if (d->config) scan(d->config); else tick(3); }
void unset(struct device* d) { if (!d->config) tick(7); }
"""

    def functions(self, more="", body="", parameters="void", entry=("--entry", "start")):
        source = f"{self.DRIVER}{more}\nvoid start({parameters}) {{ init(&device, &small); {body} }}\n"
        return {function["name"]: function for function in self.json(self.write("a.c", source), *entry)["functions"]}

    def test_the_only_one_that_is_stored_gives_values_and_targets(self):
        functions = self.functions(body="struct device copy = {device.config}; other = copy;")
        self.assertEqual([functions[name]["peak"]["upper"]["expr"] for name in ("use", "pass", "unset", "scan")],
                         ["4", "4", "7", None])
        self.assertIn("constant-member", [item["kind"] for item in functions["use"]["assumptions"]])

    def test_without_an_entry_callers_may_store_any(self):
        self.assertIsNone(self.functions(entry=())["use"]["peak"]["upper"]["expr"])

    def test_a_stated_task_may_be_given_any(self):
        self.write(".tickbound", "tasks: [{function: task}]")
        functions = self.functions(more="void task(void* given) { init(&other, given); use(&other); }")
        self.assertIsNone(functions["use"]["peak"]["upper"]["expr"])

    def test_each_way_to_store_another_counts(self):
        for case in [
                {"body": "init(&other, &large);"},
                {"body": "struct config own = small; own.size = 9; init(&other, &own);"},
                {"body": "struct device local = {&large}; other = local;"},
                {"body": "const struct config** place = &other.config; *place = &large;"},
                {"body": "other.config = (const struct config*)0x8000;"},
                {"body": "other.config += nondet();"},
                {"more": "struct { int n; struct device all[2]; } table = {1, {{&small}, {&large}}};"},
                {"more": "struct alike { const struct config* c; };", "body": "((struct alike*)&other)->c = &large;"},
                {"more": "const struct config* pick(void) { return &large; }", "body": "init(&other, pick());"},
                {"more": "const struct config* pick(void);", "body": "init(&other, pick());"},
                {"more": "void (*hook)(struct device*, const struct config*) = init;", "body": "hook(&other, &large);"},
                {"more": "void probe(struct device*);", "body": "probe(&other);"},
                {"more": "extern struct device foreign;", "body": "use(&foreign);"},
                {"parameters": "struct device* given", "body": "use(given);"},
                {"parameters": "const struct config* given", "body": "init(&other, given);"}]:
            with self.subTest(**case):
                self.assertIsNone(self.functions(**case)["use"]["peak"]["upper"]["expr"])


class AllocatorHints(ToolTest):
    SOURCE = """#include <stdlib.h>
void* pool_alloc(int pool, size_t size);
void pool_free(int pool, void* block);
static void* checked_alloc(size_t size) { return malloc(size); }
void f(void) { pool_free(0, pool_alloc(0, 40)); free(checked_alloc(8)); }
"""

    def test_the_suggested_entries_make_the_blocks_count(self):
        arguments = [self.write("a.c", self.SOURCE), "--metric", "heap", "--function", "f"]
        entries = re.findall(r"add `(.*)` under `allocators`", self.tool(*arguments).stderr)
        self.assertEqual(entries, ["{function: pool_alloc, like: malloc, arguments: [size]}",
                                   "{function: pool_free, like: free, arguments: [block]}"])
        self.write(".tickbound", f"allocators: [{', '.join(entries)}]")
        self.assertEqual(self.tool(*arguments).stderr, "")
        self.assertEqual(self.json(*arguments)["functions"][0]["peak"]["upper"]["expr"], "40")
