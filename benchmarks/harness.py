"""What every benchmark shares: its row of the table, and the time and memory of a command."""

import platform
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil
from threadpoolctl import threadpool_info

import ficcmodel

ROOT = Path(__file__).resolve().parents[1]
_SAMPLE_SECONDS = 0.02
_SAMPLES_A_SEARCH = 10  # Finding child processes costs more than reading their memory.


@dataclass(frozen=True)
class Row:
    """One line of the table. `met` is None for a figure that has no target."""

    work: str
    baseline: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = "" if self.met is None else "met" if self.met else "MISSED"
        return f"| {self.work} | {self.baseline} | {self.measured} | {self.target} | {verdict} |"


@dataclass(frozen=True)
class Cost:
    """Wall-clock seconds, and the highest total resident memory of a process and all that it started."""

    seconds: float
    gigabytes: float


def command(*arguments: object, folder: Path = ROOT) -> Cost:
    """Run a program to its end. If it fails, raise with what it printed."""
    with tempfile.TemporaryFile("w+") as log:
        start, peak, samples = time.perf_counter(), 0, 0
        process = psutil.Popen([str(word) for word in arguments], stdout=log, stderr=log, cwd=folder)
        family = [process]
        while (status := process.poll()) is None:
            with suppress(psutil.Error):
                if samples % _SAMPLES_A_SEARCH == 0:
                    family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            samples += 1
            time.sleep(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            raise subprocess.CalledProcessError(status, process.args, log.read()[-2_000:])
    return Cost(seconds, peak / 1e9)


def cli(*arguments: object) -> Cost:
    """Run `ficcmodel` in a new process, start-up included."""
    return command(sys.executable, "-m", "ficcmodel", *arguments)


def against_first_release(work: str, first: float, now: float, target: float | None) -> Row:
    """The row of a `work` that should be `target` times as fast as it was. Times are in seconds."""
    return Row(
        work,
        f"First release, {first:.1f} s",
        f"{now:.1f} s: {first / now:.2f} times as fast",
        "" if target is None else f"{target:g} times as fast",
        None if target is None else first >= target * now,
    )


def hardware() -> str:
    """The machine and the versions, in a sentence."""
    processor, details = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if details.exists():
        names = (line for line in details.read_text().splitlines() if line.startswith("model name"))
        processor = next(names, f":{processor}").partition(":")[2].strip()
    threads = max((pool["num_threads"] for pool in threadpool_info()), default=1)
    return (
        f"{processor}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 1e9:.0f} GB, "
        f"{platform.system()}; Python {platform.python_version()}, NumPy {np.__version__} on {threads} "
        f"thread(s), ficcmodel {ficcmodel.__version__}."
    )
