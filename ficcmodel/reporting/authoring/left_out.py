"""The table, in a report's data-quality section, of the rows of the positions that are not margined."""

from pathlib import PurePath

from ficcmodel.inputs.holdings.left_out import REPEATS, why
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.authoring.writer import Writer

_SHOWN = 15
_COLUMNS: Columns = {
    "security": "Row",
    "reason": "Why it is left out",
    "quantity": ("Quantity", "count"),
    "stated_value": ("Stated value", "count"),
    "currency": "Value in",
    "place": "Source",
}


def list_left_out(report: Writer) -> None:
    """List the rows that are left out, the largest first. Totals and lots, which repeat other rows, come last."""
    rows = report.study.inputs.left_out
    if rows.empty:
        return
    repeats = rows["reason"].isin(REPEATS)
    report.text(
        """
        No figure includes the {{ count | counted("row") }} of the positions in
        [Table](#left_out).
        {% if repeats %}Totals and lots are listed for completeness: they repeat other rows.{% endif %}
        """,
        count=len(rows),
        repeats=bool(repeats.any()),
    )
    rows = rows.assign(
        repeats=repeats,
        size=-rows["stated_value"].abs(),
        reason=rows["reason"].map(why),
        place=[
            f"{PurePath(file).name}, row {row}" for file, row in zip(rows["file"], rows["row"], strict=True)
        ],
    )
    rows = rows.sort_values(["repeats", "size"], kind="stable")
    report.table("left_out", "Rows that are not margined", rows, _COLUMNS, top=_SHOWN)
