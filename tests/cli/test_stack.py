"""The metric `stack`, against the depth that real runs reach."""

import subprocess
import sys

from support import ROOT, ToolTest

sys.path.insert(0, str(ROOT / "tests"))
from harness.formula import best_value  # noqa: E402

# Runs `run` on a painted stack of its own. The depth is the distance from its caller's stack pointer to the
# lowest byte that changed.
DRIVER = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>
void run(int);
static unsigned char stack[1 << 20];
static int input;
static unsigned char* top;
static void start(void) {
  top = __builtin_dwarf_cfa();
}
static void enter(void) {
  start();
  run(input);
  __asm__ volatile("");
}
int main(int count, char** arguments) {
  ucontext_t outer, inner;
  input = atoi(arguments[count - 1]);
  memset(stack, 0xA5, sizeof stack);
  getcontext(&inner);
  inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  inner.uc_link = &outer;
  makecontext(&inner, enter, 0);
  swapcontext(&outer, &inner);
  unsigned char* lowest = stack;
  while (*lowest == 0xA5) ++lowest;
  printf("%td\n", top - lowest);
}
"""
LEAF = "static void leaf(void) {}\nvoid run(void) { leaf(); }\n"


class RealRuns(ToolTest):
    def execute(self, *command):
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def test_the_bound_covers_each_run_and_is_close_without_optimisation(self):
        self.execute("gcc", "-O0", "-c", self.write("driver.c", DRIVER))
        programs = sorted((ROOT / "tests" / "stack").glob("*.c"))
        self.assertGreaterEqual(len(programs), 10)
        for program in programs:
            for compiler, level in [(name, level) for name in ("gcc", "clang-19") for level in ("-O0", "-O2")]:
                with self.subTest(program=program.name, compiler=compiler, level=level):
                    self.execute(compiler, level, "-fstack-usage", "-c", program, "-o", "program.o")
                    self.execute("gcc", "driver.o", "program.o", "-o", "program")
                    (function,) = self.json(program, "--metric", "stack", "--stack-usage", "program.su",
                                            "--function", "run", "--no-loops")["functions"]
                    self.assertNotIn("estimated-frame", [item["kind"] for item in function["assumptions"]])
                    for n in (2, 9, 40):
                        depth = int(self.execute("./program", str(n)))
                        bound = best_value(function["peak"]["upper"], "upper", {"n": n})
                        self.assertIsNotNone(bound)
                        self.assertGreaterEqual(bound, depth)
                        if level == "-O0":
                            self.assertLessEqual(bound - depth, max(256, depth / 10))

    def test_so_does_that_from_the_linked_program(self):
        self.execute("gcc", "-O0", "-c", self.write("driver.c", DRIVER))
        for program in sorted((ROOT / "tests" / "stack").glob("*.c")):
            for compiler, level in [("gcc", "-O0"), ("gcc", "-Os"), ("clang-19", "-O2")]:
                with self.subTest(program=program.name, compiler=compiler, level=level):
                    self.execute(compiler, level, "-g", program, "driver.o", "-o", "program")
                    (function,) = self.json(program, "--metric", "stack", "--elf", "program", "--function", "run",
                                            "--no-loops")["functions"]
                    depth = int(self.execute("./program", "9"))
                    bound = best_value(function["peak"]["upper"], "upper", {"n": 9})
                    self.assertGreaterEqual(bound, depth)
                    self.assertLessEqual(bound - depth, max(160, depth / 10))


class CompilersListings(ToolTest):
    """What real listings leave out, or put under other names."""

    def worst(self, source, compiler="gcc -O0", target=(), files=("a.c",)):
        self.write("a.c", source)
        subprocess.run([*compiler.split(), "-fstack-usage", "-c", "a.c"], cwd=self.folder, check=True)
        (function,) = self.json(*files, "--metric", "stack", "--stack-usage", ".", "--function", "run", "--",
                                *target)["functions"]
        return function["peak"]["upper"]

    def test_spilled_argument_registers(self):
        source = ("int run(int n, ...) { __builtin_va_list a; __builtin_va_start(a, n);\n"
                  "return __builtin_va_arg(a, int) + __builtin_va_arg(a, int); }")
        self.assertGreaterEqual(int(self.worst(source, "arm-none-eabi-gcc -mcpu=cortex-m4 -O2",
                                               ["--target=thumbv7em-none-eabi"])["expr"]), 24)

    def test_a_function_under_another_name_or_place(self):
        large = "(int i) { volatile char b[4000]; b[i] = 1; return b[0]; }\n"
        for source, compiler in [('#line 40 "parser.y"\nstatic int f' + large + '#line 4 "a.c"\n', "gcc -O0"),
                                 ('static int f(int) __asm__("label");\nstatic int f' + large, "clang-19 -O0"),
                                 ("#define KEPT __attribute__((noinline)) static int\nKEPT g" + large +
                                  "KEPT f" + large + "int other(int i) { return g(i) + 1; }\n", "gcc -O2")]:
            with self.subTest(source):
                worst = self.worst(source + "int run(int i) { return f(i) + 1; }", compiler)
                self.assertGreater(int(worst["expr"]), 4000)

    def test_an_array_beside_alloca_is_not_given_back(self):
        source = ("void use(void* p) {}\nvoid run(unsigned char n) { for (int i = 0; i < 20; i++) {\n"
                  "char v[n]; use(v); use(__builtin_alloca(8)); } }")
        self.assertGreaterEqual(best_value(self.worst(source), "upper", {"n": 200}), 4000)


class Listings(ToolTest):
    def function(self, listing, status=0):
        self.write("src/a.c", LEAF)
        usage = [] if listing is None else ["--stack-usage", self.write("a.su", listing)]
        return self.json("src/a.c", "--metric", "stack", "--function", "run", *usage, "--", "--target=arm-none-eabi",
                         status=status)["functions"][0]

    def worst(self, listing):
        return self.function(listing)["peak"]["upper"]["expr"]

    def test_clones_are_alternatives_and_parts_add_up(self):
        both = "src/a.c:2:6:run\t16\tstatic\nsrc/a.c:1:13:leaf\t24\tstatic\n"
        self.assertEqual(self.worst(both + "src/a.c:1:13:leaf.constprop\t40\tstatic\n"), "56")
        self.assertEqual(self.worst(both + "src/a.c:1:13:leaf.part.0\t40\tstatic\n"), "80")

    def test_a_file_of_the_same_name_in_another_folder_is_passed_over(self):
        self.assertEqual(self.worst("/w/src/a.c:2:6:run\t16\tstatic\n/w/src/a.c:1:13:leaf\t8\tstatic\n"
                                    "/w/lib/a.c:1:13:leaf\t800\tstatic\n"), "24")

    def test_a_dynamic_frame_that_the_source_does_not_explain_has_no_bound(self):
        function = self.function("src/a.c:2:6:run\t16\tdynamic\n")
        self.assertIsNone(function["peak"]["upper"]["expr"])
        self.assertEqual([item["kind"] for item in function["obstacles"]], ["dynamic-frame"])

    def test_a_line_that_no_function_claims_counts(self):
        self.assertGreaterEqual(int(self.worst("src/a.c:2:6:run\t16\tstatic\nsrc/a.c:9:1:other\t900\tstatic\n")), 916)

    def test_assembly_that_the_compiler_ignored(self):
        self.assertEqual(self.worst("src/a.c:2:6:run\t16\tstatic,ignoring_inline_asm\n"
                                    "src/a.c:1:13:leaf\t24\tstatic\n"), "40")

    def test_without_figures_the_frames_are_called_estimates(self):
        self.assertIn("estimated-frame", [item["kind"] for item in self.function(None)["assumptions"]])

    def test_a_damaged_listing_is_an_error_and_is_not_used(self):
        for rest in ["2", f"{2 ** 63 - 1}\tstatic"]:
            function = self.function("src/a.c:2:6:run\t16\tstatic\nsrc/a.c:1:13:leaf\t" + rest, status=2)
            self.assertIn("estimated-frame", [item["kind"] for item in function["assumptions"]])


class MissingFrames(ToolTest):
    SOURCE = ("void print(void), each(void (*)(void));\nstatic void back(void) { print(); print(); }\n"
              "void task(void) { print(); }\nvoid down(int n) { if (n > 0) down(n - 1); else print(); }\n"
              "void nested(void) { each(back); }\nvoid choose(int x, int y) { if (x != x + 1 - 1) task(); back(); }\n")
    FRAMES = {"back": 8, "task": 160, "down": 16, "nested": 24, "choose": 32}

    def setUp(self):
        super().setUp()
        self.write("a.su", "".join(f"a.c:1:1:{name}\t{size}\tstatic\n" for name, size in self.FRAMES.items()))
        self.arguments = [self.write("a.c", self.SOURCE), "--metric", "stack", "--stack-usage", "a.su", "--",
                          "--target=arm-none-eabi"]

    def functions(self):
        return {function["name"]: function for function in self.json(*self.arguments)["functions"]}

    def headlines(self):
        return {name: function["peak"]["upper"]["headline"]["expr"] for name, function in self.functions().items()}

    def test_each_has_a_name_in_the_headline(self):
        headlines = self.headlines()
        self.assertEqual(headlines["task"], "cost_print + 160")
        self.assertEqual(headlines["down"], "cost_print + 16*max(0, n) + 16")
        self.assertEqual(headlines["nested"], "cost_print + cost_each + 32")
        self.assertEqual(self.functions()["task"]["peak"]["upper"]["expr"], "160")

    def test_a_budget_over_one_is_not_proved_until_it_is_stated(self):
        budget = "budgets: [{function: task, limit: 256}]\n"
        self.write(".tickbound", budget)
        self.assertIn("cost(print) + 160", self.tool(*self.arguments, status=1).stdout)
        for fact in ["costs: [{function: print, metric: stack, max: 96}]",
                     "unknowns: [{name: cost(print), metric: stack, max: 96}]"]:
            self.write(".tickbound", budget + fact)
            headlines = self.headlines()
            self.assertEqual((headlines["task"], headlines["down"]), ("256", "16*max(0, n) + 112"))

    def test_the_chain_is_one_that_reaches_the_bound(self):
        self.assertEqual([step["function"] for step in self.functions()["choose"]["stack_chain"]],
                         ["choose", "back", "print"])
