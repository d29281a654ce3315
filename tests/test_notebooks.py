"""Every shipped notebook runs, and what it prints is fit to send."""

import json
import re
import shutil

import nbformat
import pandas as pd
import pytest
from pypdf import PdfReader

import ficcmodel
from ficcmodel.base.bundled import bundled
from tests.pack_figures import disagreements, statements

SHIPPED = sorted(path.stem for path in bundled("notebooks").glob("*.ipynb"))


AT_ITS_LONGEST = """
from dataclasses import replace
from itertools import product
import pandas as pd
from ficcmodel.validation.conclusions import priorities as limits
from ficcmodel.validation.conclusions.decisions import of_findings

def filled(letters):
    return ("Margin of GROUP-A fell $125.5m short in September 2022. " * 20)[: letters - 1] + "."

texts = {name: filled(most) for name, most in limits.LETTERS.items()}
rows = [
    texts | {"id": "X", "division": name, "subject": subject, "severity": "medium", "kind": 0, "amount": 1.0}
    for _, name, subject in product(range(TIMES), report.divisions, ("margin model", "fund size"))
]
table = limits.ranked(pd.DataFrame(rows))
table.loc[table["told"], "cause"] = filled(limits.CAUSE_LETTERS // table["told"].sum())
table["decision"] = [f"{number} {texts['decision']}" for number in table["number"]]
costs = [f"{cost}_cost{share}" for cost in ("period", "peak", "last") for share in ("", "_share")]
remedy = dict.fromkeys([*costs, "peak_deficiency", "coverage"], 0.5) | {"deficiencies": 100, "period": "2022"}
remedy |= {"remedy": "the Minimum Margin Amount", "advised": True, "restores": False}
table["id"] = table["division"].str.upper() + "-" + table["number"].astype(str)
found = replace(
    found,
    priorities=table,
    headlines=limits.headlines(table),
    opinions=found.opinions.assign(opinion="not assessed"),
    decisions=of_findings(table, True),
    remedies=pd.DataFrame([remedy | {"finding": name} for name in table["id"]]),
    breach=filled(70),
    standing=filled(260),
    caveats=[filled(200)] * 7,
    daily=found.daily.assign(trailing_coverage=0.98, remedy=filled(40), stress_ratio=2.0),
)
previous = thresholds = True
"""


def longest_committee_paper(path, times):
    """The committee notebook, made to print so many findings on each of six opinions, with every text at its limit."""
    notebook = nbformat.read(bundled("notebooks") / "committee.ipynb", 4)
    at = next(at for at, cell in enumerate(notebook.cells) if "study.findings(" in cell.source)
    notebook.cells.insert(at + 1, nbformat.v4.new_code_cell(f"TIMES = {times}{AT_ITS_LONGEST}"))
    notebook.metadata["ficcmodel"]["order"] = 999
    nbformat.write(notebook, path)
    return path


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pack")
    ficcmodel.write_demo(folder / "demo", portfolios=3, start="2025-09-02")
    run = {"notebooks": [str(longest_committee_paper(folder / "longest.ipynb", 8))]}
    built = ficcmodel.report(data=folder / "demo", out=folder / "pack", jobs=1, run=run)
    return folder / "pack", built


def test_the_pack_is_whole_and_has_no_dangling_links_or_bad_formulas(pack):
    folder, built = pack
    assert set(built["report"]) >= set(SHIPPED) - {"reconciliation"}  # which needs a statement of margin
    assert [note for note in built.attrs["notes"] if note.startswith("warning")] == []
    assert ficcmodel.verify(folder).empty


def test_the_committee_paper_leads_and_keeps_to_four_pages_at_its_longest(pack):
    folder, built = pack
    assert built["report"].iloc[0] == "committee"
    assert (pd.read_csv(folder / "longest" / "decisions.csv")["title"].str[0].str.isdigit()).sum() == 48
    for name in ("committee", "longest"):
        pages = [page.extract_text() for page in PdfReader(folder / f"{name}.pdf").pages]
        assert len(pages) <= 4 and "The margin model is" in pages[0], name
        assert not re.search(r"\b(GSD|MBSD|NSCC)-[A-Z]{4}", " ".join(pages)), "a check's id is printed"


def test_every_page_says_what_it_rests_on_and_shows_no_working(pack):
    folder, built = pack
    for name in built["report"]:
        pages = [" ".join(page.extract_text().split()) for page in PdfReader(folder / f"{name}.pdf").pages]
        assert all("not DTCC" in page and "ynthetic" in page for page in pages), name
        leaks = re.findall(r"\b(?:nan|NaN|NaT|Traceback|np\.\w+)\b|\{\{|\{%|\[U\+", " ".join(pages))
        assert leaks == [], name
        assert str(folder.parent) not in (folder / f"{name}.html").read_text(encoding="utf-8")


def test_the_nscc_document_counts_the_backtesting_charge_among_what_is_assumed(pack):
    pages = PdfReader(pack[0] / "nscc_model.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    # Watch List 1, Excess Capital 2, Backtesting Charge 2, holiday 1, minimum 2; only the cap is published.
    assert "7 of the 8 values behind this part are assumed" in text


@pytest.mark.parametrize("name", ["intraday", "reconciliation"])
def test_a_report_on_invented_records_says_so_first_and_gives_no_verdict(pack, name):
    text = " ".join(PdfReader(pack[0] / f"{name}.pdf").pages[1].extract_text().split())
    assert "Executive summary This report holds only an example." in text
    reports = json.loads((pack[0] / "manifest.json").read_bytes())["reports"]
    (entry,) = (entry for entry in reports if entry["name"] == name)
    assert entry["verdicts"] == entry["key_figures"] == entry["findings"] == []


def test_reports_that_state_the_same_quantity_agree(pack):
    assert disagreements(pack[0]) == {}
    compared = statements(pack[0])
    assert set(compared["mbsd", "Gap from sensitivities to full repricing"]) >= {"mbsd_model", "benchmarking"}
    assert any(quantity.startswith("margin held") for _, quantity in compared)


@pytest.mark.parametrize(
    ("table", "column", "quantity"),
    [
        ("nscc_model/parameter_status", "count", "assumed parameters"),
        ("change_impact/nscc_deficiencies", "margin_after", "margin held"),
        ("sensitivity/periods", "coverage", "coverage"),
        ("validation/materiality", "gsd", "last deposit"),
    ],
)
def test_a_figure_that_strays_in_one_report_is_caught(pack, tmp_path, table, column, quantity):
    copy = shutil.copytree(pack[0], tmp_path / "pack", ignore=shutil.ignore_patterns("*.pdf", "*.html"))
    rows = pd.read_csv(copy / f"{table}.csv")
    rows.assign(**{column: rows[column] * 0.9999}).to_csv(copy / f"{table}.csv", index=False)
    assert any(name.startswith(quantity) for _, name in disagreements(copy))
