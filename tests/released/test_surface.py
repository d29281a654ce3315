"""Every name that a release offered is still offered. `surface.txt` records them, and only ever grows.

Before a release, add the new names: python -m tests.released.test_surface
"""

import dataclasses
import inspect
import pkgutil
from pathlib import Path

import typer.main

import ficcmodel
from ficcmodel.api.settings import Settings
from ficcmodel.base.bundled import bundled
from ficcmodel.cli.app import app
from ficcmodel.inputs.tables import TABLES
from ficcmodel.parameters import load_parameters
from ficcmodel.reporting import charts, formats
from ficcmodel.reporting.report import Report
from ficcmodel.reporting.request import Request
from ficcmodel.sources import open_study
from ficcmodel.validation.findings.register import CHECKS
from tests.released.notebook_names import names_taken

RECORD = Path(__file__).with_name("surface.txt")
METHODS = {name for name in vars(ficcmodel.Study) if name[0] != "_"} | {
    "with_as_of",
    "with_overrides",
    "with_rules_as_of",
}
CHARTS = "lines areas bars histogram scatter heatmap panels reference axis legend fill clip annotate flow"


def arguments(function):
    """Those that can be passed by position carry that position."""
    found = inspect.signature(function).parameters.values()
    return [
        f"{p.name}@{at}" if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) else p.name
        for at, p in enumerate(found)
        if p.kind is not p.VAR_KEYWORD and p.name != "self"
    ]


def columns():
    """The columns of the results, from a few days of a small demo."""
    inputs = open_study(None, None, start="2025-12-15", as_of="2025-12-31").inputs
    table = ficcmodel.margin(inputs)
    calls = {
        "margin": table,
        "explain": ficcmodel.explain(table["portfolio"].iloc[-1], inputs, division="nscc"),
        "backtest": ficcmodel.backtest(inputs, start="2025-12-15", division="nscc", jobs=1),
        "stress": ficcmodel.stress(inputs, division="nscc"),
        "stress_cover": ficcmodel.stress_cover(inputs, start="2025-12-30", division="nscc"),
        "sweep": ficcmodel.sweep("nscc.minimum.deposit", [1e6], inputs, start="2025-12-15", jobs=1),
        "intraday": ficcmodel.intraday(inputs),
        "collateral": ficcmodel.collateral(inputs),
        "params": ficcmodel.params(),
    }
    return {f"columns {name}": list(frame.columns) for name, frame in calls.items()}


def results(kind=ficcmodel.Result):
    """The tables and methods of every kind of result."""
    found = {}
    for own in kind.__subclasses__():
        names = {field.name for field in dataclasses.fields(own)} | set(vars(own))
        found |= {f"result {own.__name__}": [name for name in names if name[0] != "_"]} | results(own)
    return found


def notebook_calls():
    """What the shipped notebooks take from the library, and what earlier ones took."""
    found = {key[9:]: pkgutil.resolve_name(key[9:]) for key in recorded() if key.startswith("notebook ")}
    for path in bundled("notebooks").rglob("*.ipynb"):
        found |= names_taken(path)
    return {f"notebook {name}": arguments(it) if inspect.isfunction(it) else [] for name, it in found.items()}


def surface():
    calls = {name: getattr(ficcmodel, name) for name in ficcmodel.__all__ if name[0].islower()}
    calls = {name: call for name, call in calls.items() if not inspect.ismodule(call)}
    calls |= {"ReadOptions": ficcmodel.ReadOptions}
    calls |= {f"Report.{n}": f for n, f in inspect.getmembers(Report, inspect.isfunction) if n[0] != "_"}
    calls |= {f"charts.{name}": getattr(charts, name) for name in CHARTS.split()}
    calls |= {
        f"Study.{n}": f for n, f in inspect.getmembers(ficcmodel.Study, inspect.isfunction) if n in METHODS
    }
    calls |= {
        f"statistics.{name}": getattr(ficcmodel.statistics, name) for name in ficcmodel.statistics.__all__
    }
    found = {f"call {name}": arguments(call) for name, call in calls.items()}
    found |= columns() | results() | notebook_calls()
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [o for p in command.params for o in p.opts if o.startswith("-")]
    found |= {f"table {name}": [column.name for column in table.columns] for name, table in TABLES.items()}
    for name in load_parameters():
        family, _, last = name.rpartition(".")
        found.setdefault(f"parameters {family}", []).append(last)
    found |= {
        "settings": Settings.__annotations__,
        "run file": Request.model_fields,
        "formats": formats.FORMATS,
        "checks": [check.key for check in CHECKS],
    }
    return {key: set(names) for key, names in found.items()}


def recorded():
    lines = (line.partition(":") for line in RECORD.read_text(encoding="utf-8").splitlines())
    return {key: set(names.split()) for key, _, names in lines}


def test_no_released_name_is_gone():
    now, released = surface(), recorded()
    assert "required_fund_deposit" in released["columns margin"]
    gone = {key: names - now.get(key, set()) for key, names in released.items()}
    assert {key: names for key, names in gone.items() if names or key not in now} == {}


if __name__ == "__main__":
    old, new = recorded(), surface()
    merged = {key: old.get(key, set()) | new.get(key, set()) for key in sorted(old | new)}
    text = "".join(" ".join([f"{key}:", *sorted(names)]) + "\n" for key, names in merged.items())
    RECORD.write_text(text, encoding="utf-8")
