"""The first release, taken from the repository's history, and run with today's dependencies."""

import compileall
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.harness import ROOT, Cost, command

COMMIT = "250a4b1"
_FOLDER = tempfile.TemporaryDirectory(prefix="ficcmodel-first-")


@cache
def source() -> Path:
    """A folder with the first release's files. It needs a clone with the whole history."""
    folder = Path(_FOLDER.name)
    archive = folder / "source.tar"
    subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=ROOT, check=True, capture_output=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    compileall.compile_dir(folder / "ficcmodel", quiet=2)
    return folder


def module(name: str, *arguments: object) -> Cost:
    """Run one of its modules in a new process. Python looks in the working folder first."""
    return command(sys.executable, "-m", name, *arguments, folder=source())


def cli(*arguments: object) -> Cost:
    """Run its `ficcmodel` command."""
    return module("ficcmodel", *arguments)
