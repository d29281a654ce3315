"""The pack's front page: the first report's opinion and chart, each division's standing, and every file."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ficcmodel.reporting.common.blocks import SEVERITIES, STATUSES, Block
from ficcmodel.reporting.typesetting import appendix
from ficcmodel.reporting.typesetting.markup import TEMPLATES
from ficcmodel.reporting.typesetting.render import DocumentControl, as_of, downloads

_FIGURES_SHOWN = 6
Record = Mapping[str, Any]


def _gravest(verdicts: Iterable[Block]) -> Block | None:
    return min(verdicts, key=lambda verdict: list(STATUSES).index(verdict["status"]), default=None)


def _card(division: str, reports: Sequence[Record], general: bool) -> dict[str, Any]:
    """A division's card. What is said of no one division counts for each."""

    def gathered(kind: str, *same: str) -> list[Block]:
        found: dict[tuple[str, ...], Block] = {}
        for report in reports:
            for item in report[kind]:
                if item["division"] in (division, "") or general:
                    source = {"report": report["name"], "source": report["title"]}
                    found.setdefault(tuple(item[key] for key in same), item | source)
        return list(found.values())

    verdicts = gathered("verdicts", "status", "text")
    gravest = _gravest(verdicts)
    shown = [v for v in verdicts if v["report"] == verdicts[0]["report"]]
    if gravest and gravest["status"] not in [verdict["status"] for verdict in shown]:
        shown.append(gravest)
    figures = gathered("key_figures", "label", "headline")
    headlines = [figure for figure in figures if figure["headline"] and (figure["division"] or general)]
    first_stated = {figure["value"]: figure["report"] for figure in reversed(headlines)}
    headlines = [figure for figure in headlines if first_stated[figure["value"]] == figure["report"]]
    findings = sorted(
        gathered("findings", "severity", "title"), key=lambda f: SEVERITIES.index(f["severity"])
    )
    return {
        "name": "Supplied series" if general else division.upper(),
        "verdicts": [verdict | {"word": STATUSES[verdict["status"]]} for verdict in shown],
        "status": gravest["status"] if gravest else "info",
        "figures": (headlines or figures)[:_FIGURES_SHOWN],
        "findings": [finding for finding in findings if finding["severity"] != "low"],
        "minor": [finding for finding in findings if finding["severity"] == "low"],
    }


def _listed(report: Record, pack: Path) -> dict[str, Any]:
    name, verdict = report["name"], _gravest(report["verdicts"])
    status = verdict["status"] if verdict else "info"
    about = {attachment["file"]: attachment["description"] for attachment in report["attachments"]}
    return {
        **report,
        "status": status,
        "word": "" if status == "info" else STATUSES[status],
        "downloads": downloads(name, (pack / f"{name}.xlsx").exists()),
        "files": sorted((path.name, about.get(path.name, "")) for path in (pack / name).glob("*")),
    }


def _lead(report: Record, blocks: Sequence[Block]) -> dict[str, Any]:
    """A report's summary and first figure. The summary's links lead into the report."""
    summary = "".join(block["html"] for block in blocks if block.get("summary"))
    figure = next((block for block in blocks if block["kind"] == "figure"), None)
    return {
        **report,
        "summary": summary.replace('<a href="#', f'<a href="{report["name"]}.html#'),
        "figure": figure and figure | {"content": base64.b64encode(figure["content"]).decode()},
    }


def write_index(
    pack: Path,
    imprint: DocumentControl,
    reports: Sequence[Record],
    skipped: Sequence[Record],
    lead: Sequence[Block],
    appendix_name: str | None,
) -> None:
    """Write `index.html` from the records that the manifest holds, and the first report's printed blocks."""
    listed = [_listed(report, pack) for report in reports]
    if appendix_name:
        about = {"name": appendix_name, "title": appendix.TITLE, "description": appendix.DESCRIPTION}
        listed.append(
            about
            | {"status": "info", "word": "", "downloads": [("PDF", f"{appendix_name}.pdf")], "files": []}
        )
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined)
    page = environment.get_template("index.html.j2").render(
        title=imprint.control["title"],
        owner=imprint.control.get("owner"),
        as_of=as_of(imprint.periods),
        notice=imprint.notice,
        pack_id=imprint.pack_id,
        lead=_lead(reports[0], lead),
        cards=[_card(name, reports, name == "series") for name in imprint.periods],
        reports=listed,
        skipped=skipped,
    )
    (pack / "index.html").write_bytes(page.encode(errors="replace"))
