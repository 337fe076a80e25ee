"""Measures a command's wall time, CPU time and peak memory."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# Other work on the machine only ever adds time, so the fastest of these counts.
REPEATS = 3


@dataclass
class Run:
    seconds: float
    # Of all its processes together.
    cpu: float
    # Of the largest process, in MiB.
    memory: float
    output: bytes
    log: str

    def phases(self) -> str:
        """The shares of what `--timings` printed."""
        times = {name: float(value) for name, value in re.findall(r"^(\w+): ([\d.]+) s", self.log, re.M)}
        return ", ".join(f"{name} {value / sum(times.values()):.0%}" for name, value in times.items())


def measure(command: Sequence[str | Path], folder: Path | None = None) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=output, stderr=log, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        log.seek(0)
        run = Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024,
                  output.read(), log.read().decode(errors="replace"))
    if process.returncode != 0:
        raise RuntimeError(f"{command[0]} ended with status {process.returncode}: {run.log}")
    return run


def fastest(command: Sequence[str | Path], folder: Path | None = None) -> Run:
    return min((measure(command, folder) for _ in range(REPEATS)), key=lambda run: run.seconds)
