"""The data-quality section: what the input checks found, and the fallbacks that the margin run used."""

import re
from collections.abc import Iterable

import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.reporting.authoring.data_wording import LEVELS, observation
from ficcmodel.reporting.authoring.left_out import list_left_out
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.authoring.writer import Writer
from ficcmodel.reporting.common.observations import GENERAL, Observation, grouped
from ficcmodel.validation.data_notes import division_faults, in_print, margin_notes
from ficcmodel.validation.study import Study


def _scoped(study: Study, divisions: Iterable[str], further: Iterable[Note]) -> list[tuple[str, Note]]:
    inputs = study.inputs
    found = [(GENERAL, note) for note in (*inputs.market.notes, *inputs.notes, *further)]
    for name in divisions:
        notes = (*study.shared(division_faults, name), *study.shared(margin_notes, name))
        found += [(name.upper(), note) for note in notes]
    return found


def observations(study: Study, divisions: Iterable[str], further: Iterable[Note] = ()) -> pd.DataFrame:
    """The notes that bear on these divisions in full, gravest first. One that several share stands once."""
    scopes: dict[tuple[str, str, str], dict[str, None]] = {}
    for scope, note in _scoped(study, divisions, further):
        message = in_print(str(note), study.inputs.files)
        if prefixed := re.match(r"(GSD|MBSD|NSCC): (\w)", message):
            scope, message = prefixed[1], prefixed[2].upper() + message[prefixed.end() :]
        scopes.setdefault((note.severity, note.code, message), {})[scope] = None
    rows = [
        (", ".join(name for name in scopes[key] if name != GENERAL) or GENERAL, LEVELS[key[0]], *key[1:])
        for key in sorted(scopes, key=lambda key: (list(LEVELS).index(key[0]), key[1]))
    ]
    return pd.DataFrame(rows, columns=["scope", "severity", "code", "message"])


def section(report: Writer, further: Iterable[Note], divisions: Iterable[str]) -> list[Observation]:
    """Print a sentence for each kind of note, with every message in the workbook, and return what was printed."""
    asked = report.study, tuple(divisions), tuple(further)
    notes = observations(*asked)
    found = [one for scope, note in _scoped(*asked) if (one := observation(scope, note))]
    report.text(
        """
        {% if total %}
        [Table](#data_quality) says what the checks of the inputs and the margin calculation observed, and what was
        done. A warning may bear on a figure, and a note records a method. Each report’s workbook has every
        message in full, with the routine notes that are left out here.
        {% if demo %}Any outage or discretionary entry is synthetic, like the positions.{% endif %}
        {% else %}
        The checks of the inputs and the margin run left no warning, and no fallback or proxy was reported.
        {% endif %}
        """,
        total=len(notes),
        demo=report.study.inputs.synthetic_positions,
    )
    if notes.empty:
        return []
    columns: Columns = {"scope": "Scope", "severity": ("Level", "label"), "message": "Observation"}
    shown = pd.DataFrame(grouped(found), columns=list(columns))
    report.table(
        "data_quality", "Observations on the data", shown, columns, top=None, empty="There is no warning."
    )
    columns = {**columns, "code": ("Kind", "label")}
    report.data("data_quality_all", "All observations on the data", notes, columns)
    list_left_out(report)
    return found
