"""The data-quality section: what the input checks found, and the fallbacks that the margin run used."""

import re
from collections.abc import Iterable

import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.reporting.authoring.left_out import list_left_out
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.authoring.writer import Writer
from ficcmodel.validation.data_notes import division_faults, in_print, margin_notes
from ficcmodel.validation.study import Study

_SHOWN = 3
_LEVELS = {"error": "error", "warning": "warning", "info": "note"}
_GENERAL = "Inputs"


def observations(study: Study, divisions: Iterable[str], further: Iterable[Note] = ()) -> pd.DataFrame:
    """The notes that bear on these divisions, gravest first. One that several share stands once."""
    inputs = study.inputs
    found = [(_GENERAL, note) for note in (*inputs.market.notes, *inputs.notes, *further)]
    for name in divisions:
        notes = (*study.shared(division_faults, name), *study.shared(margin_notes, name))
        found += [(name.upper(), note) for note in notes]
    scopes: dict[tuple[str, str, str], dict[str, None]] = {}
    for scope, note in found:
        message = in_print(str(note), inputs.files)
        if prefixed := re.match(r"(GSD|MBSD|NSCC): (\w)", message):
            scope, message = prefixed[1], prefixed[2].upper() + message[prefixed.end() :]
        scopes.setdefault((note.severity, note.code, message), {})[scope] = None
    rows = [
        (", ".join(name for name in scopes[key] if name != _GENERAL) or _GENERAL, _LEVELS[key[0]], *key[1:])
        for key in sorted(scopes, key=lambda key: (list(_LEVELS).index(key[0]), key[1]))
    ]
    return pd.DataFrame(rows, columns=["scope", "severity", "code", "message"])


def section(report: Writer, further: Iterable[Note], divisions: Iterable[str]) -> int:
    """List the first notes of each kind, with all in the workbook, and return the number of warnings."""
    notes = observations(report.study, divisions, further)
    warned = int((notes["severity"] != "note").sum())
    report.text(
        """
        {% if total %}
        [Table](#data_quality) lists what the checks of the inputs and the margin calculation observed. A warning
        may bear on a figure, and a note records the method that was applied.
        {% if demo %}Any outage or discretionary entry is synthetic, like the positions.{% endif %}
        {% else %}
        The checks of the inputs and the margin run left no warning, and no fallback or proxy was reported.
        {% endif %}
        """,
        total=len(notes),
        demo=report.study.inputs.synthetic_positions,
    )
    if notes.empty:
        return 0
    columns: Columns = {"scope": "Scope", "severity": ("Level", "label"), "message": "Observation"}
    shown = notes.groupby(["scope", "code"], sort=False).head(_SHOWN)
    remark = (
        f"At most {_SHOWN} of each kind and scope are shown. Each report’s workbook has all that concern it."
    )
    remark *= len(shown) < len(notes)
    report.table("data_quality", "Observations on the data", shown, columns, note=remark, top=None)
    columns = {**columns, "code": ("Kind", "label")}
    report.data("data_quality_all", "All observations on the data", notes, columns)
    list_left_out(report)
    return warned
