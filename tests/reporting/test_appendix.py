"""Data quality, parameters and glossary stand once in a pack, and in a report built alone."""

import pytest
from pypdf import PdfReader

import ficcmodel
from ficcmodel.reporting.packs.build import build_pack
from ficcmodel.reporting.packs.request import Request
from tests.reporting.conftest import PARAMETERS

BODY = """
from ficcmodel.base.notes import Note
from ficcmodel.reporting.authoring.report import open_report

report = open_report(globals())
report.summary("The {term} is at {{{{ p('{parameter}') }}}}. See [Table](#data_quality).")
report.data_quality([Note("warning", "both", "Both reports saw this."), Note("warning", "own", "Only {term} saw it.")])
report.close()
"""
PARTS = ("Both reports saw this.", "Terms used", "Parameter values, status and sources")


def printed(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture(scope="module")
def build(kit, tmp_path_factory):
    def build(*reports):
        folder = tmp_path_factory.mktemp("appendix")
        series = kit.write_inputs(folder)["series"]
        notebooks = [
            kit.write_notebook(folder / f"{name}.ipynb", "# Title", PARAMETERS, BODY.format(**words), **about)
            for name, words, about in reports
        ]
        request = Request.of({"reports": [], "notebooks": notebooks, "series": series})
        pack = build_pack(request, folder / "pack", jobs=1)
        assert pack.warnings == ()
        return pack.folder

    return build


ONE = {"term": "DV01", "parameter": "gsd.var.confidence"}
TWO = {"term": "haircut", "parameter": "mbsd.var_floor.percentage"}


def test_a_pack_has_each_part_once_and_it_holds_what_every_report_used(build):
    pack = build(
        ("paper", ONE, {"brief": True}), ("appendix", TWO, {})
    )  # a user's notebook may have that name
    everything = " ".join(map(printed, pack.glob("*.pdf")))
    assert [everything.count(part) for part in PARTS] == [1, 1, 1]
    appendix = printed(pack / "pack.appendix.pdf")
    wanted = (
        "Only DV01 saw it.",
        "Only haircut saw it.",
        "one basis point in yield",
        "percentage of market value",
    )
    assert all(words in appendix for words in (*wanted, ONE["parameter"], TWO["parameter"]))
    assert "See the pack's appendix." in printed(pack / "paper.pdf")
    assert "The quality of the data, the parameters and the terms used" in printed(pack / "appendix.pdf")
    assert len(PdfReader(pack / "paper.pdf").pages) == 1
    assert (pack / "paper" / "data_quality.csv").exists()
    assert ficcmodel.verify(pack).empty


def test_a_report_built_alone_has_them_all(build):
    pack = build(("alone", ONE, {}))
    assert [path.name for path in pack.glob("*.pdf")] == ["alone.pdf"]
    assert all(part in printed(pack / "alone.pdf") for part in PARTS)
