"""`--elf`: its errors, the table of tasks and interrupts, and the walk of docs/firmware.md."""

import json
import os
import re
import shutil
import subprocess

import jsonschema
from harness.formula import evaluate
from support import ROOT, TOOL, ToolTest

GCC = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -Os -g -nostdlib -Wl,-e,main"
CLANG = "clang-19 --target=thumbv7em-none-eabi -g -nostdlib -fuse-ld=lld -Wl,-e,main"
LEAF = "#define LEAF(name, n) __attribute__((noipa)) void name(void* p) { volatile char b[n]; b[0] = 1; }\n"
KERNEL = """typedef unsigned StackType_t;
int xTaskCreate(void (*code)(void*), const char* name, unsigned short words, void* argument, int rank, void* handle);
void* k_thread_create(void* thread, void* stack, unsigned bytes, void (*entry)(void*), void* argument);
"""
TASKS = LEAF + KERNEL + """LEAF(small, 40) LEAF(large, 400) LEAF(tick, 16) LEAF(uart, 80) LEAF(spi, 200)
int main(void) {
  xTaskCreate(large, "large", WORDS, 0, 1, 0);
  k_thread_create(0, 0, 256, small, 0);
  return 0;
}
__attribute__((section(".vectors"), used)) static void* const vectors[] = {0, main, tick, uart, spi};
"""
LIBRARY = "int xTaskCreate(void) { return 1; }\nvoid* k_thread_create(void) { return 0; }\n"


class Linked(ToolTest):
    def build(self, source, *more, compiler=GCC):
        subprocess.run([*compiler.split(), self.write("a.c", source), *more, "-o", "a.elf"], cwd=self.folder,
                       check=True, capture_output=True)

    def arguments(self, *options, target="thumbv7em-none-eabi"):
        return ["a.c", "--metric", "stack", "--elf", "a.elf", *options, "--", "--target=" + target]

    def function(self, name, *options, **target):
        (function,) = self.json(*self.arguments("--function", name, *options, **target))["functions"]
        return function

    def worst(self, name, *options, **target):
        return self.function(name, *options, **target)["peak"]["upper"]["headline"]["text"]


class Frames(Linked):
    def test_a_branch_from_assembly_counts(self):
        self.build(LEAF + 'LEAF(report, 256)\n'
                   '__attribute__((naked)) void main(void) { __asm("mrs r0, msp; b report"); }')
        self.assertEqual(self.worst("main"), "256")

    def test_code_without_source_calls_what_it_is_passed_or_an_unknown(self):
        library = self.write("b.c", "void (*hook)(void);\nint apply(void (*f)(void*)) { f(0); return 1; }\n"
                                    "int fire(void) { hook(); return 1; }\n")
        self.build(LEAF + "LEAF(deep, 400)\nint apply(void (*)(void*)), fire(void);\n"
                   "int main(void) { return apply(deep); }\nint other(void) { return fire(); }\n", library)
        self.assertEqual(self.worst("main"), "408")
        self.assertEqual(self.worst("other"), "cost(pointer in fire) + 8")
        self.assertIsNone(self.function("other")["peak"]["upper"]["expr"])
        self.write(".tickbound", "unknowns: [{name: cost(pointer in fire), metric: stack, max: 100}]")
        self.assertEqual(self.worst("other"), "108")

    def test_a_long_call_counts_beside_a_call_through_a_pointer(self):
        self.build(LEAF + "LEAF(small, 8) LEAF(deep, 400) LEAF(other, 40) volatile int which;\n"
                   "static void (*const table[])(void*) = {small, other};\n"
                   "int main(void) { if (which) deep(0); else other(0); table[which](0); return 0; }", "-mlong-calls")
        self.assertGreaterEqual(int(self.worst("main")), 408)

    def test_a_block_is_aligned_for_the_widest_vectors(self):
        self.build('void f(unsigned n) { __asm volatile("" : : "r"(__builtin_alloca(n))); }\n',
                   compiler="gcc -O1 -g -mavx512f -shared")
        (function,) = self.json(*self.arguments(target="x86_64-linux-gnu"), "-mavx512f")["functions"]
        # The return address and the frame pointer, and what GCC adds before it rounds down.
        self.assertGreaterEqual(evaluate(function["peak"]["upper"]["expr"], {"n": 9}), 16 + 9 + 71)

    def test_callees_go_by_name_beyond_eight_unknowns(self):
        def caller(name):
            return ("".join(f"void {name}{i}(void);" for i in range(5)) +
                    f"__attribute__((noipa)) void {name}(void) {{" + "".join(f"{name}{i}();" for i in range(5)) + "}\n")

        self.build(caller("a") + caller("b") + "void top(void) { a(); b(); }", compiler="gcc -O1 -g -shared")
        top = self.function("top", target="x86_64-linux-gnu")
        self.assertEqual(sorted(unknown["kind"] for unknown in top["unknowns"]), ["call"] * 5 + ["callee"])
        self.assertEqual([item["kind"] for item in top["assumptions"]].count("missing-frame"), 10)
        values = {unknown["id"]: 1000 * (unknown["kind"] == "callee") for unknown in top["unknowns"]}
        self.assertGreaterEqual(evaluate(top["peak"]["upper"]["open"]["expr"], values), 16 + 1000)

    def test_a_recursion_has_an_unknown_until_its_depth_is_stated(self):
        self.build("volatile int more;\n"
                   "int main(void) { volatile char b[88]; b[0] = 1; if (more) main(); return b[0]; }")
        self.assertEqual(self.worst("main"), "96*activations(main)")
        self.write(".tickbound", "recursion: [{function: main, depth: 5}]")
        self.assertEqual(self.worst("main"), "480")
        self.assertIn("configured-depth", [item["kind"] for item in self.function("main")["assumptions"]])

    def test_a_function_without_code_of_its_own_is_never_free(self):
        self.build("static void inner(void) { volatile char b[200]; b[0] = 1; }\nstatic void unused(void) {}\n"
                   "int main(void) { inner(); return 0; }")
        self.assertEqual(self.worst("inner"), "200")
        self.assertEqual([item["kind"] for item in self.function("unused")["obstacles"]], ["not-linked"])

    def test_a_shared_library_is_a_missing_frame(self):
        self.build('int puts(const char*);\nint main(void) { return puts("") + 1; }', compiler="gcc -O2 -g")
        self.assertEqual(self.worst("main", target="x86_64-linux-gnu"), "cost(puts) + 24")

    def test_the_figure_in_context_has_the_frames(self):
        self.build(LEAF + "LEAF(deep, 400)\nint main(void) { deep(0); return 0; }")
        self.assertEqual(self.function("main", "--entry", "main")["in_context"], 408)


class BadFiles(Linked):
    MAIN = "int main(void) { return 0; }\n"

    def test_each_gets_an_error_that_names_the_cause(self):
        for flags, cause in [("-s", "stripped"), ("-g0", "no debugging information"), ("-c", "not a linked program"),
                             ("-mcpu=cortex-a9", "is for the architecture arm")]:
            with self.subTest(flags):
                self.build(self.MAIN, flags)
                self.assert_refused(self.arguments(), cause)
        self.build(self.MAIN)
        self.assert_refused(self.arguments(target="x86_64-linux-gnu"), "--target=thumbv7em-none-eabi")
        image = (self.folder / "a.elf").read_bytes()
        for content, cause in [(b"", "not an ELF file"), (image[:len(image) // 2], "is damaged")]:
            (self.folder / "a.elf").write_bytes(content)
            self.assert_refused(self.arguments(), cause)
        (self.folder / "a.elf").unlink()
        self.assert_refused(self.arguments(), "cannot be read")

    def test_a_stale_file_or_that_of_another_program(self):
        self.build(self.MAIN)
        later = (self.folder / "a.elf").stat().st_mtime + 1
        os.utime(self.folder / "a.c", (later, later))
        self.assert_refused(self.arguments(), "a.elf is stale: ")
        self.write("a.c", "void other(void) {}\n")
        self.assert_refused(self.arguments(), "none of the input's functions")

    def test_a_function_that_has_moved_shows_an_edit_whatever_the_times(self):
        self.build(self.MAIN)
        self.write("a.c", "int more;\n" + self.MAIN)
        os.utime(self.folder / "a.c", (0, 0))
        self.assert_refused(self.arguments(), "`main` was compiled from line 1 of a.c, and is now on line 2")
        self.build("#line 40\n" + self.MAIN + "#if 0\n" + "main\n" * 50 + "#endif\n")
        self.tool(*self.arguments())

    def test_a_checksum_counts_in_place_of_the_time(self):
        self.build(self.MAIN, compiler=CLANG)
        os.utime(self.folder / "a.elf", (1, 1))
        self.tool(*self.arguments())
        self.write("a.c", self.MAIN.replace("0", "1"))
        os.utime(self.folder / "a.c", (0, 0))
        self.assert_refused(self.arguments(), "a.c has another checksum")

    def test_a_line_table_with_a_form_that_does_not_exist(self):
        self.build(self.MAIN, compiler=CLANG)
        image = (self.folder / "a.elf").read_bytes()
        # A file's entry: a path, a folder and an MD5, each with its form.
        entry = bytes([3, 1, 0x1F, 2, 0x0F, 5, 0x1E])
        self.assertEqual(image.count(entry), 1)
        (self.folder / "a.elf").write_bytes(image.replace(entry, entry[:2] + b"\x7f" + entry[3:]))
        self.assert_refused(self.arguments(), "has damaged debugging information: a line table lists its files")

    def test_overlays(self):
        script = self.write("a.ld", "SECTIONS { .text : { *(.text*) }\n"
                                    "OVERLAY 0x8000 : { .one { *(.a) } .two { *(.b) } } }")
        self.build(self.MAIN + "".join(f'__attribute__((section(".{name}"))) void {name}(void) {{}}' for name in "ab"),
                   "-T", script)
        self.assert_refused(self.arguments(), "the sections .one and .two at the same addresses")

    def test_it_goes_with_the_metric_stack_alone(self):
        self.assert_refused([self.write("a.c", self.MAIN), "--elf", "a.elf"], "--metric stack")


class Table(Linked):
    def rows(self, words=200, status=0):
        self.build(TASKS.replace("WORDS", str(words)), self.write("kernel.c", LIBRARY))
        self.report = self.json(*self.arguments(), status=status)
        return {row["function"]: row for row in self.report["stacks"]}

    def test_tasks_get_the_exception_frame_and_the_context(self):
        rows = self.rows()
        self.assertEqual([(rows[name]["need"], rows[name]["size"]) for name in ("large", "small")],
                         [(400 + 36 + 48, 800), (40 + 36 + 48, 256)])

    def test_an_overflow_is_a_broken_budget_that_names_the_task(self):
        self.assertEqual(self.rows(121)["large"]["margin"], 0)
        self.assertEqual(self.rows(120, status=1)["large"]["margin"], -4)
        self.assertIn("the task `large` may need 484 bytes, and has 480", self.tool(*self.arguments(), status=1).stdout)
        jsonschema.validate(self.report, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        self.assertEqual(self.json("report", self.write("a.json", json.dumps(self.report)), status=1), self.report)

    def test_a_configured_program_is_checked_under_any_metric(self):
        self.rows(120, status=1)
        self.write(".tickbound", "options: {elf: a.elf}")
        result = self.tool("a.c", "--", "--target=thumbv7em-none-eabi", status=1)
        self.assertRegex(result.stdout, r"(?s)^metric: iterations.*the task `large` may need 484 bytes")

    def test_handlers_nest_unless_they_share_a_priority(self):
        self.assertEqual(self.rows()["main"]["added"], 16 + 80 + 200 + 3 * 36)
        self.write(".tickbound", "interrupts: [{function: [uart, spi], priority: 2}]\nstacks: {main: 256}")
        self.assertEqual(self.rows(status=1)["main"]["added"], 16 + 200 + 2 * 36)

    def test_the_configuration_names_further_tasks(self):
        self.write(".tickbound", "tasks: [{function: k_thread_create, stack: 1K}, {function: absent}]\n"
                                 "stacks: {context: 64, exception-frame: 0}")
        self.assertEqual(self.rows()["k_thread_create"]["margin"], 1024 - 64)
        self.assertIn("`absent` is not in the linked program", self.tool(*self.arguments()).stderr)

    def test_a_thread_that_a_macro_defines(self):
        self.build(LEAF + "LEAF(worker, 400)\nint main(void) { return 0; }\n"
                   "struct _static_thread_data { void* init_stack; unsigned init_stack_size; void (*init_entry)(); };\n"
                   '__attribute__((section("threads"), used)) struct _static_thread_data data = {0, 256, worker};')
        (row,) = self.json(*self.arguments(), status=1)["stacks"]
        self.assertEqual((row["function"], row["need"], row["size"]), ("worker", 400 + 36 + 48, 256))

    def test_the_walk_in_the_manual(self):
        manual = (ROOT / "docs" / "firmware.md").read_text()
        shutil.copytree(ROOT / "examples" / "thermometer", self.folder, dirs_exist_ok=True)
        commands = re.search(r"```sh\n(.*?)```", manual, re.S)[1].replace("tickbound ", f"{TOOL} ")

        def walk():
            return subprocess.run(["bash", "-ec", commands], cwd=self.folder, capture_output=True, text=True)

        result = walk()
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn(re.search(r"^stack .*^main .*?\n", result.stdout, re.S | re.M)[0], manual)
        self.write("thermometer.c", (self.folder / "thermometer.c").read_text().replace("line[32]", "line[256]"))
        result = walk()
        self.assertEqual(result.returncode, 1)
        self.assertIn(re.search(r"over budget: .*", result.stdout)[0], manual)
