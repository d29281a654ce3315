"""Measure each speed target beside its baseline, check that the answers agree, and print a Markdown table."""

import argparse
import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

import ficcmodel
from benchmarks import (
    accounts,
    backtest,
    floor_sweep,
    historical_var,
    make_targets,
    margin,
    nscc_scale,
    repricing,
    scale,
    statistics_speed,
    what_if,
)
from benchmarks.harness import Row, hardware

BENCHMARKS = {
    "var": historical_var.rows,
    "backtest": backtest.rows,
    "repricing": repricing.rows,
    "statistics": statistics_speed.rows,
    "sweep": floor_sweep.rows,
    "margin": margin.rows,
    "what-if": what_if.rows,
    "accounts": accounts.rows,
    "scale": scale.rows,
    "nscc": nscc_scale.rows,
    "reports": make_targets.report_rows,
    "test": make_targets.test_rows,
}
"""Each takes an empty scratch folder and yields its rows. It raises if an answer is wrong."""
SLOW = ("scale", "reports", "test")


def main() -> int:
    """Exit 1 if a benchmark fails or an answer is wrong. A missed target shows in the table alone."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"Default: all of {', '.join(BENCHMARKS)}.")
    parser.add_argument("--skip", nargs="+", default=[], choices=BENCHMARKS, metavar="NAME")
    parser.add_argument("--quick", action="store_true", help=f"Skip {', '.join(SLOW)}.")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in BENCHMARKS]:
        parser.error(f"no benchmark is named {unknown[0]}: choose from {', '.join(BENCHMARKS)}")
    skipped = {*options.skip, *(SLOW if options.quick else ())}

    compileall.compile_dir(Path(ficcmodel.__file__).parent, quiet=2)  # as installing it does
    print(f"{hardware()}\n\n| Work | Baseline | Measured | Target | Result |\n|---|---|---|---|---|")
    failed = False
    for name in (name for name in options.names or BENCHMARKS if name not in skipped):
        with tempfile.TemporaryDirectory(prefix="ficcmodel-bench-") as scratch:
            try:
                for row in BENCHMARKS[name](Path(scratch)):
                    print(row, flush=True)
            except (AssertionError, subprocess.CalledProcessError) as error:
                failed = True
                print(Row(name, "", "failed: see standard error", met=False), flush=True)
                print(f"{name}: {error}\n{getattr(error, 'output', '')}", file=sys.stderr)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
