"""What `cmake --install` leaves: the program, the header, the manual page and the completion."""

import gzip
import re
import subprocess

from support import TOOL, ToolTest

SOURCE = '#include <stdio.h>\n#include <tickbound.h>\nvoid f(int n) {\n  while (n-- > 0) tick(puts("") * 0 + 2);\n}\n'


class Installed(ToolTest):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "prefix"
        subprocess.run(["cmake", "--install", TOOL.parent, "--prefix", self.prefix], check=True, capture_output=True)

    def test_it_analyses_a_file_that_a_compiler_takes_too(self):
        self.write("a.c", SOURCE)
        self.assertIn(b"2|[0,n]|", subprocess.check_output([self.prefix / "bin/tickbound", "a.c"], cwd=self.folder))
        subprocess.run(["gcc", "-I", self.prefix / "include", "-c", "a.c"], cwd=self.folder, check=True)

    def test_the_manual_page_names_every_option(self):
        page = gzip.decompress((self.prefix / "share/man/man1/tickbound.1.gz").read_bytes()).decode()
        helps = "".join(self.tool(*command, "--help").stdout for command in [
            [], ["verify"], ["diff"], ["report"], ["explain"], ["init"], ["measure", "copy"], ["measure", "check"]])
        options = set(re.findall(r"^  (--?[a-z-]+)", helps, re.M)) - {"-h", "--version"}
        self.assertGreater(len(options), 20)
        self.assertEqual([name for name in options if name.replace("-", r"\-") not in page], [])

    def test_the_licence_notices_are_where_debian_looks(self):
        notices = (self.prefix / "share/doc/tickbound/copyright").read_text()
        for holder in ["LLVM", "Niels Lohmann", "University of Cincinnati", "Victor Zverovich", "Yann Collet"]:
            self.assertIn(holder, notices)
        self.assertNotIn("was not installed", notices)

    def complete(self, *words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_tickbound "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        completion = self.prefix / "share/bash-completion/completions/tickbound"
        return subprocess.check_output(["bash", "-c", script, "-", completion, TOOL, *words], cwd=self.folder,
                                       text=True).split()

    def test_completion(self):
        self.assertEqual(self.complete("ver"), ["verify"])
        self.assertEqual(self.complete("--me"), ["--metric", "--memory-limit"])
        self.assertEqual(self.complete("diff", "--th"), ["--threshold"])
        self.assertEqual(self.complete("measure", "c"), ["copy", "check"])
        self.assertEqual(self.complete("measure", "check", "--re"), ["--records"])
        self.assertEqual(self.complete("diff", "--format", ""), ["text", "json", "markdown"])
