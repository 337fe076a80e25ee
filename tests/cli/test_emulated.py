"""`--elf`, against the lowest stack pointer of runs under the Unicorn emulator."""

import itertools
import re
import struct
import subprocess
from pathlib import Path

import unicorn
from harness.formula import best_value, evaluate
from support import ROOT, ToolTest
from unicorn import arm_const, riscv_const

PROGRAMS = ROOT / "tests" / "stack"
# By target: GCC with its flags, and Clang's flags.
TARGETS = {
    "cortex-m0": ("arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb --specs=nano.specs", "--target=thumbv6m-none-eabi"),
    "cortex-m4": ("arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb --specs=nano.specs",
                  "--target=thumbv7em-none-eabi -mfloat-abi=soft"),
    "rv32": ("riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32", "--target=riscv32-none-elf -march=rv32imac"),
}
LEVELS = ["-O0", "-Os", "-Os -flto", "-O2"]
# No run takes the library's deepest path, and a helper's depends on the values.
UNREACHED = {"library", "helpers"}
# Their blocks count with the most padding, and the second one's are never given back, although Clang does that.
PADDED = {"aligned", "inlined_alloca"}
# At -O2, GCC inlines several activations into one frame, which the bound then counts for each.
RECURSIVE = {"early_exit", "linear", "mutual", "partial", "tree", "twins"}
RETURN_ADDRESS, STACK_TOP, MEMORY = 0x1000, 0x3F0000, 0x400000


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout.strip()


class Machine:
    def __init__(self, path, is_arm):
        self.is_arm = is_arm
        self.symbols = {name: int(address, 16) for address, name in
                        re.findall(r"^(\w+) . (\S+)$", output("llvm-nm-19", path), re.M)}
        if is_arm:
            self.cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
            self.sp, self.link, self.argument = (arm_const.UC_ARM_REG_SP, arm_const.UC_ARM_REG_LR,
                                                 arm_const.UC_ARM_REG_R0)
        else:
            self.cpu = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
            self.sp, self.link, self.argument = (riscv_const.UC_RISCV_REG_SP, riscv_const.UC_RISCV_REG_RA,
                                                 riscv_const.UC_RISCV_REG_A0)
            self.cpu.reg_write(riscv_const.UC_RISCV_REG_GP, self.symbols.get("__global_pointer$", 0))
        self.cpu.mem_map(0, MEMORY)
        image = Path(path).read_bytes()
        (table,), (size, count) = struct.unpack_from("<I", image, 28), struct.unpack_from("<HH", image, 42)
        for index in range(count):
            kind, offset, address, _, length = struct.unpack_from("<5I", image, table + index * size)
            if kind == 1:
                self.cpu.mem_write(address, image[offset:offset + length])
        self.lowest = STACK_TOP
        self.cpu.hook_add(unicorn.UC_HOOK_CODE, self.step)

    def step(self, cpu, *_):
        self.lowest = min(self.lowest, cpu.reg_read(self.sp))

    def depth(self, function, argument):
        """The most over two alignments of the stack, which realigned frames depend on."""
        depths = []
        for top in (STACK_TOP, STACK_TOP - 16):
            self.lowest = top
            self.cpu.reg_write(self.sp, top)
            self.cpu.reg_write(self.link, RETURN_ADDRESS | self.is_arm)
            self.cpu.reg_write(self.argument, argument)
            self.cpu.emu_start(self.symbols[function] | self.is_arm, RETURN_ADDRESS, count=1_000_000)
            assert self.cpu.reg_read(self.sp) == top, f"{function} has not returned"
            depths.append(top - self.lowest)
        return max(depths)


class Emulated(ToolTest):
    def sources(self, is_arm):
        """One image holds all programs, so each `run` gets the name of its file."""
        names = []
        for path in sorted([*PROGRAMS.glob("*.c"), *PROGRAMS.glob("linked/*.c")]):
            if is_arm or path.stem != "library":
                names.append(path.stem)
                self.write(path.name, re.sub(r"\brun\(", f"run_{path.stem}(", path.read_text()))
        return names

    def build(self, target, compiler, level, names):
        """Returns the flags that tickbound needs."""
        gcc, clang = (words.split() for words in TARGETS[target])
        clang += ["-I", PROGRAMS]

        def file_of_gcc(name):
            return output(*gcc, f"-print-file-name={name}")

        libraries = [file_of_gcc("libgcc.a")]
        extra = [PROGRAMS / "runtime" / "memory.c"]
        if target != "rv32":
            headers = Path(output(gcc[0], "-print-file-name=libc.a")).parents[1] / "include"
            clang += ["-isystem", headers]
            libraries += [file_of_gcc("libc_nano.a"), file_of_gcc("libnosys.a")]
            extra = ["-Wl,--defsym=end=0x200000"]
        command = [*gcc, "-I", PROGRAMS] if compiler == "gcc" else ["clang-19", *clang, "-fuse-ld=lld"]
        output(*command, *level.split(), "-g", "-nostdlib", "-o", "image.elf", *[name + ".c" for name in names], *extra,
               f"-Wl,-e,run_{names[0]}", *[f"-Wl,-u,run_{name}" for name in names], "-Wl,--no-fatal-warnings",
               "-Wl,--start-group", *libraries, "-Wl,--end-group", cwd=self.folder, stderr=subprocess.PIPE)
        return clang

    def check(self, target):
        names = self.sources(target != "rv32")
        self.assertGreaterEqual(len(names), 12)
        for compiler, level in itertools.product(["gcc", "clang"], LEVELS):
            if target == "rv32" and level == "-Os":
                level += " -msave-restore"
            flags = self.build(target, compiler, level, names)
            report = self.json(*[name + ".c" for name in names], "--metric", "stack", "--elf", "image.elf",
                               "--no-loops", "--", *flags)
            functions = {function["name"]: function for function in report["functions"]}
            machine = Machine(self.folder / "image.elf", target != "rv32")
            for name, n in itertools.product(names, [3, 12]):
                with self.subTest(compiler=compiler, level=level, program=name, n=n):
                    depth = machine.depth("run_" + name, n)
                    bound = self.bound(functions["run_" + name], n)
                    self.assertGreaterEqual(bound, depth)
                    if name in UNREACHED | PADDED or (name in RECURSIVE and (compiler, level) == ("gcc", "-O2")):
                        continue
                    self.assertLessEqual(bound, depth + max(32, depth / 10))

    def bound(self, function, n):
        worst = function["peak"]["upper"]
        if function["name"] == "run_twins" and "open" in worst:
            self.assertEqual({unknown["kind"] for unknown in function["unknowns"]}, {"activations"})
            return evaluate(worst["open"]["expr"], {unknown["id"]: n + 1 for unknown in function["unknowns"]})
        self.assertFalse("open" in worst, worst["headline"]["text"])
        if worst["degree"] == 0:
            self.assertEqual(sum(step["bytes"] for step in function["stack_chain"]), int(worst["expr"]))
        return best_value(worst, "upper", {"n": n})

    def test_cortex_m0(self):
        self.check("cortex-m0")

    def test_cortex_m4(self):
        self.check("cortex-m4")

    def test_rv32(self):
        self.check("rv32")
