"""A file means what the compiler of its build makes of it."""

import json

from support import ToolTest

# Answers as GCC does when asked for its macros.
VENDOR_COMPILER = """#!/bin/sh
touch "$0.ran"
printf '#define %s\\n' '__SIZEOF_INT__ 2' '__SIZEOF_LONG__ 4' '__SIZEOF_POINTER__ 2' 'VENDOR 40'
"""


class Toolchains(ToolTest):
    def analyse(self, command, amount, *arguments, head=""):
        self.write("a.c", f"{head}\nvoid tick(long);\nvoid f(void) {{ tick({amount}); }}\n")
        self.write("compile_commands.json",
                   json.dumps([{"directory": str(self.folder), "file": "a.c", "command": command + " -c a.c"}]))
        result = self.tool("-p", ".", "--format", "json", *arguments)
        (function,) = json.loads(result.stdout)["functions"]
        doubts = [item["message"] for item in function["assumptions"] if item["kind"] == "build-semantics"]
        for doubt in doubts:
            self.assertIn(doubt, result.stderr)
        return int(function["peak"]["upper"]["expr"]), " ".join(doubts)

    def test_macros(self):
        for command, condition, holds in [
                ("gcc -Os", "defined __OPTIMIZE_SIZE__", 1), ("gcc -O0", "defined __OPTIMIZE__", 0),
                ("gcc-9", "__GNUC__ == 9 && !defined __clang__", 1), ("clang", "defined __clang__", 1),
                ("env LANG=C ccache gcc '-DA=1 + 1'\t-DB=\"2\"", "A == B", 1)]:
            with self.subTest(command):
                head = f"#if {condition}\n#define N 1\n#else\n#define N 0\n#endif"
                self.assertEqual(self.analyse(command, "N", head=head), (holds, ""))

    def test_sizes_of_types(self):
        for command, kind, size in [("arm-none-eabi-gcc", "__INT_FAST16_TYPE__", 4), ("gcc", "__INT_FAST16_TYPE__", 8),
                                    ("arm-none-eabi-gcc", "enum { A }", 1), ("avr-gcc", "int", 2),
                                    ("riscv64-unknown-elf-gcc -mabi=ilp32", "long", 4)]:
            with self.subTest(command):
                self.assertEqual(self.analyse(command, f"sizeof({kind})"), (size, ""))

    def test_what_cannot_be_honoured_is_a_warning_and_an_assumption(self):
        for command, cause in [("mystery", "mystery"), ("gcc -funsigned-bitfields", "-funsigned-bitfields"),
                               ("arm-none-eabi-gcc --specs=board.specs", "board.specs")]:
            with self.subTest(command):
                self.assertIn(cause, self.analyse(command, "1")[1])

    def test_a_compiler_is_asked_only_if_its_path_matches(self):
        compiler = self.folder / self.write("bin/vendor-cc", VENDOR_COMPILER)
        compiler.chmod(0o755)
        head = "#ifndef VENDOR\n#define VENDOR 0\n#endif"
        self.analyse(str(compiler), "1", "--query-driver", "/opt/*")
        self.assertFalse(compiler.with_suffix(".ran").exists())
        self.assertEqual(self.analyse(str(compiler), "VENDOR + sizeof(int)", "--query-driver", "/opt/*,*/vendor-cc",
                                      head=head), (42, ""))

    def test_the_real_compiler_can_be_asked(self):
        self.assertEqual(self.analyse("gcc -funsigned-char", "(char)200", "--query-driver", "*/gcc",
                                      head="#include <stdio.h>"), (200, ""))

    def test_a_file_of_another_language_is_said(self):
        self.write("a.c", "void f(void) {}")
        self.write("compile_commands.json", json.dumps([
            {"directory": str(self.folder), "file": name, "command": "cc -c " + name} for name in ["a.c", "b.cc"]]))
        self.assertIn("b.cc", self.tool("-p", ".").stderr)
