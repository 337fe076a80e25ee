"""Reading C: several files, compile databases, targets and encodings."""

import json
import os
import shutil
import subprocess

from support import LINEAR, ROOT, TOOL, ToolTest

TICK = "void tick(long);\n"


class SourceTest(ToolTest):
    def worst(self, *arguments, status=0):
        return {(function["file"], function["name"]): function["peak"]["upper"]["expr"]
                for function in self.json(*arguments, status=status)["functions"]}

    def value_of(self, expression, *flags):
        self.write("a.c", f"#include <stddef.h>\n{TICK}enum two {{ A, B }};\nvoid f(void) {{ tick({expression}); }}\n")
        return self.worst("a.c", "--", *flags)["a.c", "f"]


class SeveralFiles(SourceTest):
    def test_a_call_stays_in_its_own_file_and_from_elsewhere_may_go_to_any(self):
        for name, cost in (("a.c", 2), ("b.c", 5)):
            self.write(name, f"{TICK}void step(void) {{ tick({cost}); }}\nvoid own(void) {{ step(); }}\n")
        self.write("c.c", "void step(void);\nvoid other(void) { step(); }\n")
        worst = self.worst("a.c", "b.c", "c.c")
        self.assertEqual([worst["a.c", "own"], worst["b.c", "own"], worst["c.c", "other"]], ["2", "5", "5"])

    def test_a_static_function_is_not_seen_from_another_file(self):
        self.write("a.c", TICK + "static void step(void) { tick(2); }\n")
        self.write("b.c", "void step(void);\nvoid other(void) { step(); }\n")
        self.assertEqual(self.worst("a.c", "b.c")["b.c", "other"], "0")

    def test_a_strong_definition_replaces_a_weak_one(self):
        self.write("a.c", TICK + "__attribute__((weak)) void hook(void) { tick(9); }\nvoid f(void) { hook(); }\n")
        self.write("b.c", TICK + "void hook(void) { tick(1); }\n")
        self.assertEqual(self.worst("a.c", "b.c")["a.c", "f"], "1")

    def test_files_share_a_global_and_a_constant(self):
        self.write("a.c", "int count;\nconst int rounds = 7;\nvoid reset(void) { count = 0; }\n")
        self.write("b.c", TICK + "extern int count;\nextern const int rounds;\nvoid reset(void);\n"
                                 "void f(void) { for (reset(); count < rounds; count++) tick(1); }\n")
        self.assertEqual(self.worst("a.c", "b.c")["b.c", "f"], "7")

    def test_a_function_of_a_header_is_reported_once(self):
        self.write("scan.h", "static inline " + LINEAR)
        for name in ("a.c", "b.c"):
            self.write(name, '#include "scan.h"\n')
        self.assertEqual([function["file"] for function in self.json("a.c", "b.c")["functions"]], ["scan.h"])

    def test_a_write_through_a_pointer_counts_for_a_watched_variable(self):
        self.write("a.c", "int used;\nstatic void bump(int* p) { *p += 9; *p -= 9; }\nvoid f(void) { bump(&used); }\n")
        self.assertNotEqual(self.worst("a.c", "--metric", "variable:used")["a.c", "f"], "0")


class Targets(SourceTest):
    def test_types_follow_the_flags(self):
        self.assertEqual(self.value_of("sizeof(long)", "--target=x86_64-linux-gnu"), "8")
        self.assertEqual(self.value_of("sizeof(long)", "--target=x86_64-linux-gnu", "-m32"), "4")
        self.assertEqual(self.value_of("sizeof(int)", "--target=msp430"), "2")
        self.assertEqual(self.value_of("(char)200", "-funsigned-char"), "200")

    def test_signed_overflow_wraps_on_request(self):
        self.write("a.c", TICK + "void f(int n) { if (n + 1 < n) tick(1); }\n")
        self.assertEqual(self.worst("a.c")["a.c", "f"], "0")
        self.assertEqual(self.worst("a.c", "--", "-fwrapv")["a.c", "f"], "1")

    def test_flags_of_gcc_are_passed_over_and_others_refused(self):
        self.assertEqual(self.value_of("3", "-fconserve-stack", "-mno-such-thing", "-Wlogical-op", "-Werror"), "3")
        self.assertIn("--no-such-flag", self.tool("a.c", "--", "--no-such-flag", status=2).stderr)


class Encodings(SourceTest):
    def test_marks_and_line_ends_change_nothing(self):
        text = "// \u00e9\n" + LINEAR
        for encoding, ending in (("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-8", "\r\n"), ("latin-1", "\n")):
            with self.subTest(encoding):
                (self.folder / "scan.h").write_bytes(text.replace("\n", ending).encode(encoding))
                (self.folder / "a.c").write_bytes(f'#include "scan.h"{ending}'.encode(encoding))
                (function,) = self.json("a.c")["functions"]
                self.assertEqual((function["loops"][0]["line"], function["peak"]["upper"]["expr"]), (3, "max(0, n)"))

    def test_quoted_lines_and_the_configuration_are_decoded_too(self):
        source = "void f(int n) {\n  while (n != 0) n--; // \u00e9\n}\nvoid g(int n) {\n  while (n != 0) n--;\n}\n"
        settings = "# \u00e9\ninputs:\n  - {function: g, input: n, min: 0}\n"
        for encoding, ending in (("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-8", "\r"), ("latin-1", "\n")):
            with self.subTest(encoding):
                for name, text in (("a.c", source), (".tickbound", settings)):
                    (self.folder / name).write_bytes(text.replace("\n", ending).encode(encoding))
                output = self.tool("a.c", encoding="utf-8").stdout
                self.assertIn("2 |   while (n != 0) n--; // \u00e9\n", output)
                self.assertIn("g  O(n)", output)

    def test_a_path_may_hold_spaces_and_any_bytes(self):
        for name in ("my files/\u00e9.c", os.fsdecode(b"caf\xe9.c")):
            self.write(name, LINEAR)
            for form in ("json", "sarif", "html", "markdown"):
                self.tool(name, "--format", form, "-o", "out")
                (self.folder / "out").read_bytes().decode("utf-8")
            self.assertEqual(self.json(name)["functions"][0]["peak"]["upper"]["expr"], "max(0, n)")


class Headers(SourceTest):
    SOURCE = ("#include <stddef.h>\n#include <tickbound.h>\n"
              "void f(size_t n) {\n  tickbound_assume(n < 5);\n  tickbound_loop_bound(n);\n  while (n--) tick(1);\n}\n")

    def test_a_moved_binary_finds_them(self):
        shutil.copy(TOOL, self.folder / "moved")
        result = subprocess.run(["./moved", self.write("a.c", self.SOURCE)], cwd=self.folder, capture_output=True)
        self.assertEqual((result.returncode, result.stderr), (0, b""))

    def test_the_annotations_do_nothing_under_a_compiler(self):
        self.write("a.c", self.SOURCE + "int main(void) { int n = 0; tick(n++); tickbound_assume(n++); return n; }\n")
        subprocess.run(["gcc", "-Wall", "-Wextra", "-Werror", "-pedantic", "-I", ROOT / "include", "a.c"],
                       cwd=self.folder, check=True)
        self.assertEqual(subprocess.run(["./a.out"], cwd=self.folder).returncode, 0)


class Databases(SourceTest):
    def database(self, *entries):
        rows = [{"directory": str(self.folder / "build"), "file": file, "command": command}
                for file, command in entries]
        self.write("build/compile_commands.json", json.dumps(rows))

    def test_relative_paths_response_files_and_repeats(self):
        self.write("include/size.h", "#define SIZE (BASE + 1)\n")
        self.write("src/a.c", f'#include "size.h"\n{TICK}void f(void) {{ tick(SIZE); }}\n')
        self.write("build/flags.rsp", "-I../include\n-DBASE=4\n")
        self.database(("../src/a.c", "ccache gcc @flags.rsp -fconserve-stack -MD -MF a.d -c ../src/a.c -o a.o"),
                      ("../src/a.c", "gcc -DBASE=8 -c ../src/a.c"), ("../src/b.cpp", "g++ -c ../src/b.cpp"))
        self.assertEqual(self.worst("-p", "build"), {("src/a.c", "f"): "5"})
        self.assertEqual(sorted(path.name for path in (self.folder / "build").iterdir()),
                         ["compile_commands.json", "flags.rsp"])

    def test_a_cross_compiler_brings_its_target_headers_and_short_enums(self):
        compiler = self.folder / self.write("sdk/bin/arm-none-eabi-gcc", "")
        self.write("sdk/arm-none-eabi/include/board.h", "enum pin { LOW, HIGH };\n")
        self.write("a.c", f"#include <board.h>\n{TICK}void f(void) {{ tick(100*sizeof(long) + sizeof(enum pin)); }}\n")
        self.database(("../a.c", f"{compiler} -mcpu=cortex-m4 -mthumb -mthumb-interwork -mfloat-abi=hard "
                                 "-mfpu=fpv4-sp-d16 --specs=nano.specs -c ../a.c"))
        self.assertEqual(self.worst("-p", "build"), {("a.c", "f"): "401"})

    def test_a_file_that_does_not_parse_spares_the_rest(self):
        self.write("a.c", "int broken(\n\n;")
        self.write("b.c", LINEAR)
        self.database(("../a.c", "cc -c ../a.c"), ("../b.c", "cc -c ../b.c"), ("../c.c", "cc @lost.rsp -c ../c.c"))
        report = self.json("-p", "build", status=2)
        self.assertEqual([function["name"] for function in report["functions"]], ["scan"])
        self.assertEqual({error["file"] for error in report["errors"]}, {"a.c", "c.c"})

    def test_named_files_are_chosen_from_it(self):
        for name in "abc":
            self.write(f"{name}.c", f"void {name}(void) {{}}\n")
        self.database(("../a.c", "cc -c ../a.c"), ("../b.c", "cc -c ../b.c"))
        self.assertEqual(list(self.worst("-p", "build", "./b.c")), [("b.c", "b")])
        self.assertIn("no entry", self.tool("-p", "build", "c.c", status=2).stderr)

    def test_a_bad_database_is_named(self):
        for text in ('[{"directory": "/", "file": "a.c", "comm', "{}", "[]", ""):
            with self.subTest(text):
                self.write("build/compile_commands.json", text)
                self.assertIn("compile database", self.tool("-p", "build", status=2).stderr)
