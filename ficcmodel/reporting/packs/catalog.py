"""Which reports there are, and which apply. A notebook describes itself in its metadata."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from pydantic import BaseModel, ConfigDict, ValidationError

from ficcmodel.base.bundled import bundled
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.inputs.tables.core import DIVISIONS
from ficcmodel.reporting.common import formats
from ficcmodel.validation.study import Study

_RESERVED = ("index", "manifest", "commentary")
_NEED = re.compile(rf"positions|{'|'.join(DIVISIONS)}|(table|option):\w+")


class _Metadata(BaseModel):
    model_config = ConfigDict(extra="forbid")
    title: str = ""
    description: str = ""
    order: float = 1000
    seconds: float = 0
    needs: list[str] = []
    brief: bool = False


@dataclass(frozen=True)
class Entry:
    """One report's notebook. `name` names its files in a pack."""

    name: str
    path: Path
    notebook: NotebookNode
    title: str
    description: str
    order: float
    seconds: float
    needs: tuple[str, ...]
    brief: bool = False

    @property
    def options(self) -> set[str]:
        """The names that its parameters cell sets."""
        cells = [c.source for c in self.notebook.cells if "parameters" in c.metadata.get("tags", ())]
        return set(re.findall(r"(?m)^(\w+)\s*(?::[^=\n]+)?=", "\n".join(cells)))

    @property
    def origin(self) -> str:
        """For document control: whose notebook it is. Blank for a report as it was shipped."""
        if self.name not in shipped_names():
            return f"The user's own, {self.path.name}"
        shipped = read_entry(bundled("notebooks") / f"{self.name}.ipynb").notebook
        same = [cell.source for cell in shipped.cells] == [cell.source for cell in self.notebook.cells]
        return "" if same else f"The user's {self.path.name}, which differs from the shipped report"

    def unmet(self, study: Study, cell: Mapping[str, Any]) -> str | None:
        """Why the report does not apply, or None if it does."""
        for need in self.needs:
            choices = [_need(choice, study, cell) for choice in need.split("|")]
            if not any(met for met, _ in choices):
                return f"It needs {formats.listing((words for _, words in choices), 'or')}."
        return None


def _need(need: str, study: Study, cell: Mapping[str, Any]) -> tuple[bool, str]:
    kind, _, name = need.partition(":")
    if kind == "table":
        return name in study.inputs.tables, f"the table of {name.replace('_', ' ')} in the data"
    if kind == "option":
        return bool(cell.get(name)), f"the option --{name.replace('_overrides', '_set').replace('_', '-')}"
    if kind == "positions":
        return bool(study.divisions), "positions"
    return kind in study.divisions, f"{kind.upper()} positions"


def read_entry(path: Path) -> Entry:
    """A notebook and what it says of itself. With no metadata, its first heading is its title."""
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)  # type: ignore[no-untyped-call]
        about = _Metadata.model_validate(notebook.metadata.get("ficcmodel", {}))
    except OSError as error:
        raise InputError(f"Cannot read the notebook {path}: {error.strerror}.") from None
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, ("ficcmodel", *first["loc"])))
        raise InputError(f"{path}: in its metadata, {place}: {first['msg']}.") from None
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a Jupyter notebook.") from None
    if unknown := [c for need in about.needs for c in need.split("|") if not _NEED.fullmatch(c)]:
        raise InputError(f"{path}: it needs {unknown[0]!r}; use a division, positions, table:X or option:X.")
    name = re.sub(r"[^a-z0-9_-]+", "_", path.stem.lower()).strip("_-") or "notebook"
    prose = next((cell.source for cell in notebook.cells if cell.cell_type == "markdown"), "")
    heading = re.match(r"\s*# (.+)", prose)
    title = about.title or (heading[1] if heading else formats.label(name))
    texts = formats.text(title), formats.text(about.description)
    return Entry(name, path, notebook, *texts, about.order, about.seconds, tuple(about.needs), about.brief)


def shipped_names() -> list[str]:
    """The reports that come with the package."""
    return sorted(path.stem for path in bundled("notebooks").glob("*.ipynb"))


def choose(names: Iterable[str] | None, own: Iterable[Path] = ()) -> list[Entry]:
    """The shipped reports named (all for None) and the user's own notebooks, in the pack's order.

    An own notebook with the name of a shipped report takes its place.
    """
    known, entries = shipped_names(), dict[str, Entry]()
    for entry in map(read_entry, own):
        if entry.name in (*_RESERVED, *entries):
            raise InputError(f"{entry.path}: the name {entry.name!r} is taken in this pack. Rename the file.")
        entries[entry.name] = entry
    names = known if names is None else [name.replace("-", "_") for name in names]
    for name in names:
        if name not in known:
            hint = suggestion(name, known) or f" The reports are {', '.join(known)}."
            raise InputError(f"There is no report {name!r}.{hint}")
        if name not in entries:
            entries[name] = read_entry(bundled("notebooks") / f"{name}.ipynb")
    return sorted(entries.values(), key=lambda entry: (entry.order, entry.name))
