"""What the printed list of parameters holds, and in which order. `params/wording/appendix.yaml` says."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from ficcmodel.base.bundled import params_file
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.parameters import units
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.common.blocks import Block


@cache
def _layout() -> dict[str, Any]:
    return dict(read_yaml(params_file("wording/appendix.yaml")))


def _matches(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def concerns(name: str, divisions: Iterable[str]) -> bool:
    """Whether the parameter bears on any of these divisions."""
    only = next((own for pattern, own in _layout()["divisions"].items() if fnmatchcase(name, pattern)), None)
    return only is None or bool(set(only) & set(divisions))


def shown(name: str, value: units.Value, unit: str) -> str:
    """A value with its unit. A probability is a percentage, however small."""
    if isinstance(value, float) and unit == "fraction" and _matches(name, _layout()["percentages"]):
        return f"{value * 100:.6g}%"
    return units.show(value, unit)


def in_sections(table: Block) -> dict[str, Any]:
    """The `rows`, `tags` and `strong` of the list in print, from rows that start with a name and a meaning.

    Under each section's heading, a row starts with the title, and its tag has the meaning and the name.
    """
    sections: dict[str, list[list[str]]] = {title: [] for title in _layout()["sections"]}
    for row in table["rows"]:
        home = next(title for title, names in _layout()["sections"].items() if _matches(row[0], names))
        sections[home].append(row)
    rows: list[list[str]] = []
    tags, strong = [], []
    for title, own in sections.items():
        if own:
            strong.append(len(rows))
            rows.append([title, *[""] * (len(own[0]) - 2)])
            tags.append("")
        for name, meaning, *rest in own:
            rows.append([formats.show(name, "parameter"), *rest])
            tags.append(f"\n{meaning} {name}")
    return {"rows": rows, "tags": tags, "strong": strong}
