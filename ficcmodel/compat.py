"""The names that a release's docs and notebooks used and that have since moved. They keep working, silently.

`MODULES` maps a module that is gone to the modules that now hold its names. `NAMES` maps a function or class
that was renamed, or that left its module, to where it now is. A module that still exists and has lost a name
listed there ends with `__getattr__ = moved_names(__name__)`.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_REPORTING = "ficcmodel.reporting"
_EXHIBITS = f"{_REPORTING}.exhibits"

MODULES: dict[str, tuple[str, ...]] = {
    "ficcmodel.validation.backtest_review": ("ficcmodel.validation.backtest.review",),
    f"{_EXHIBITS}.backtest": (f"{_EXHIBITS}.first_release.backtest",),
    f"{_EXHIBITS}.benchmarking": (f"{_EXHIBITS}.first_release.benchmarking",),
    f"{_REPORTING}.report": (f"{_REPORTING}.authoring.report",),
    f"{_REPORTING}.charts": (f"{_REPORTING}.authoring.charts",),
    f"{_REPORTING}.formats": (f"{_REPORTING}.common.formats",),
    f"{_REPORTING}.request": (f"{_REPORTING}.packs.request",),
    f"{_EXHIBITS}.model_documentation": (
        f"{_EXHIBITS}.first_release.model_documentation",
        f"{_EXHIBITS}.models.common",
    ),
    f"{_EXHIBITS}.gsd_model": (f"{_EXHIBITS}.models.gsd",),
    f"{_EXHIBITS}.mbsd_model": (f"{_EXHIBITS}.models.mbsd",),
    f"{_EXHIBITS}.nscc_model": (f"{_EXHIBITS}.first_release.nscc_model", f"{_EXHIBITS}.models.nscc"),
    f"{_EXHIBITS}.ficc_revaluation": (f"{_EXHIBITS}.models.revaluation",),
    f"{_EXHIBITS}.ficc_var_charge": (f"{_EXHIBITS}.models.var_charge",),
    f"{_EXHIBITS}.stress": (f"{_EXHIBITS}.first_release.stress", f"{_EXHIBITS}.stress.results"),
    f"{_EXHIBITS}.stress_checks": (f"{_EXHIBITS}.first_release.stress_checks",),
    f"{_EXHIBITS}.stress_scenarios": (f"{_EXHIBITS}.first_release.stress_scenarios",),
    f"{_EXHIBITS}.sensitivity": (f"{_EXHIBITS}.first_release.sensitivity",),
    f"{_EXHIBITS}.sensitivity_scope": (f"{_EXHIBITS}.first_release.sensitivity_scope",),
    f"{_EXHIBITS}.validation": (f"{_EXHIBITS}.first_release.validation",),
    f"{_EXHIBITS}.validation_findings": (f"{_EXHIBITS}.first_release.validation",),
    f"{_EXHIBITS}.validation_outcomes": (f"{_EXHIBITS}.first_release.validation_sections",),
    f"{_EXHIBITS}.validation_sections": (f"{_EXHIBITS}.first_release.validation_sections",),
}
NAMES: dict[str, str] = {
    f"{_EXHIBITS}.backtest.costly_credits": "ficcmodel.validation.backtest.summaries.costly_credits",
    f"{_EXHIBITS}.ficc_var_charge.status": f"{_EXHIBITS}.first_release.ficc_models.status",
    f"{_EXHIBITS}.mbsd_model.status": f"{_EXHIBITS}.first_release.ficc_models.mbsd_status",
    f"{_EXHIBITS}.gsd_model.what_binds": f"{_EXHIBITS}.models.gsd.binding_component",
    f"{_EXHIBITS}.mbsd_model.what_binds": f"{_EXHIBITS}.models.mbsd.binding_component",
    f"{_EXHIBITS}.nscc_model.standing": f"{_EXHIBITS}.models.nscc.assumption_summary",
    **{
        f"{_EXHIBITS}.{report}.{name}": f"{_EXHIBITS}.first_release.{report}.{name}"
        for report, names in (
            ("change_impact", "the_change division_section evidence"),
            ("parameter_review", "results recommendations floor_review levels_tried criteria_data propose"),
        )
        for name in names.split()
    },
}


def moved_names(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds each name that `module` once had."""

    def find(name: str) -> Any:
        if (target := NAMES.get(f"{module}.{name}")) is not None:
            home, _, new_name = target.rpartition(".")
            return getattr(import_module(home), new_name)
        if not name.startswith("__"):
            for holder in map(import_module, MODULES.get(module, ())):
                if hasattr(holder, name):
                    return getattr(holder, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _MovedModules:
    """The finder and loader of the modules in `MODULES`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MODULES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for holder in map(import_module, reversed(MODULES[module.__name__])):  # for `dir` and `import *`
            vars(module).update({name: value for name, value in vars(holder).items() if name[0] != "_"})
        vars(module)["__getattr__"] = moved_names(module.__name__)


sys.meta_path.append(_MovedModules())
