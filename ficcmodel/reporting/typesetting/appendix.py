"""A pack's appendix: the data quality, parameters and glossary of all its reports, each stated once."""

from collections.abc import Sequence
from dataclasses import dataclass

from ficcmodel.reporting.common import parameter_list
from ficcmodel.reporting.common.blocks import Block
from ficcmodel.reporting.common.observations import GENERAL, Observation, grouped

TITLE = "Appendix"
DESCRIPTION = "The quality of the data, the parameters and the terms behind all the reports of this pack."
_PLACE = "the pack’s appendix"
_PARAMETER_WIDTHS = (218, 70, 44, 150)


@dataclass(frozen=True)
class Split:
    """One report's blocks: those that stay in it, and the two parts that move to the appendix."""

    own: list[Block]
    quality: list[Block]
    closing: list[Block]
    observations: list[Observation]

    @property
    def links(self) -> dict[str, str]:
        """What the report calls each table that moved."""
        return {f"table-{name}": _PLACE for name in _tables([*self.quality, *self.closing])}

    @property
    def pointer(self) -> str:
        """What the report says of the parts that it leaves to the appendix."""
        if not self.closing:
            return ""
        if self.quality:
            return f"The quality of the data, the parameters and the terms used are in {_PLACE}."
        return f"The parameters and terms used are in {_PLACE}."


def split(body: Sequence[Block]) -> Split:
    """Take the shared parts out of a report."""
    parts = Split([], [], [], [])
    target = parts.own
    for block, following in zip(body, [*body[1:], {"kind": "appendices"}], strict=False):
        if block["kind"] == "data_quality":
            target, heading = parts.quality, following
        elif block["kind"] == "data_quality_end":
            target = parts.own
            parts.observations.extend(block["observations"])
            if not _starts_section(following):  # the notebook adds to the section, which so keeps its heading
                parts.own.append(heading)
        elif block["kind"] == "appendices":
            target = parts.closing
        else:
            target.append(block)
    return parts


def compact(table: Block) -> Block:
    """The parameter list for print, in sections and with plain titles first. Other tables are unchanged."""
    if table["name"] != "parameter_appendix":
        return table
    titles = ["Parameter", *table["titles"][2:]]
    parts = [{"columns": list(range(len(titles))), "widths": _PARAMETER_WIDTHS}]
    own = parameter_list.in_sections(table) | {"titles": titles}
    return table | own | {"kinds": table["kinds"][1:], "size": 7.6, "parts": parts}


def _starts_section(block: Block) -> bool:
    return block["kind"] in ("heading", "appendices") or block.get("markdown", "").lstrip().startswith("#")


def _tables(blocks: Sequence[Block]) -> dict[str, Block]:
    return {block["name"]: block for block in blocks if block["kind"] == "table"}


def merged(reports: Sequence[Split]) -> list[Block]:
    """The appendix of these reports. A row that several have stands once."""
    body: list[Block] = []
    for sections in ([own.quality for own in reports], [own.closing for own in reports]):
        tables = [_tables(section) for section in sections]
        fullest = max(sections, key=lambda blocks: sum(len(t["rows"]) + 1 for t in _tables(blocks).values()))
        for block in fullest:
            if block["kind"] == "table" and block["name"] == "data_quality":
                block = _quality(block, [one for own in reports for one in own.observations])
            elif block["kind"] == "table":
                rows = [row for own in tables for row in own.get(block["name"], {"rows": []})["rows"]]
                block = block | {"rows": _merged_rows(block, rows), "csv": False}
            body.append(block | {"level": 1} if block["kind"] == "heading" else block)
    return body


def _quality(table: Block, found: Sequence[Observation]) -> Block:
    """The observations of all the reports. With one division, the column of scopes is left out."""
    first = int(len({one["scope"] for one in found} - {GENERAL}) < 2)
    rows = [[scope, level.capitalize(), text][first:] for scope, level, text in grouped(found)]
    return table | {"rows": rows, "csv": False} | {key: table[key][first:] for key in ("titles", "kinds")}


def _merged_rows(table: Block, rows: Sequence[Sequence[str]]) -> list[list[str]]:
    if table["name"] == "-glossary":
        terms = {row[0].lower(): list(row) for row in reversed(rows)}
        return [terms[term] for term in sorted(terms)]
    if table["name"] == "parameter_appendix":
        return sorted(map(list, dict.fromkeys(map(tuple, rows))), key=lambda row: row[0])
    return list(table["rows"])
