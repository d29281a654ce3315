"""What the NSCC, intraday and reconciliation reports say of a member's own records."""

import json
import shutil

import pandas as pd
import pytest
from pypdf import PdfReader

import ficcmodel

TABLES = {
    "positions": "date,portfolio,security,type,quantity\n2021-01-21,Desk,GME,equity,-1000000\n",
    "portfolios": "portfolio,capital\nDesk,5000000\n",
    "intraday_prices": "date,time,security,price\n2021-01-27,11:00,GME,60\n2021-01-27,14:00,GME,90\n",
    "intraday_decisions": "date,portfolio,charge,decision,ground,reason,approver\n"
    "2021-01-27,Desk,mark_to_market,not_collect,not_persistent,Expected to reverse,Market risk\n",
}
STATEMENT = "date,portfolio,volatility_charge\n2021-01-25,Desk,1000000\n2021-01-26,Desk,1000000\n"


def built(folder, names, market):
    """By report: its text and its entry in the manifest."""
    pack = folder / "pack"
    ficcmodel.report(names, folder / "data", market, as_of="2021-01-29", out=pack, jobs=1)
    entries = {entry["name"]: entry for entry in json.loads((pack / "manifest.json").read_bytes())["reports"]}
    pages = {name: PdfReader(pack / f"{name}.pdf").pages for name in names}
    return {n: (" ".join(" ".join(p.extract_text() for p in pages[n]).split()), entries[n]) for n in names}


@pytest.fixture(scope="module")
def own(tmp_path_factory, shared_data):
    folder = tmp_path_factory.mktemp("own")
    (folder / "data").mkdir()
    (folder / "market").mkdir()
    shutil.copy(shared_data / "market" / "equities" / "GME.csv", folder / "market")
    for name, text in (TABLES | {"reported_margin": STATEMENT}).items():
        (folder / "data" / f"{name}.csv").write_text(text)
    return folder, built(folder, ["nscc_model", "intraday", "reconciliation"], folder / "market")


def test_the_model_document_explains_a_premium_that_dwarfs_the_deposit_and_gives_no_verdict(own):
    text, entry = own[1]["nscc_model"]
    assert "Excess Capital Premium was" in text.partition("NSCC guarantees")[0]  # in the summary
    assert "against capital of $5.0m, and the ratio was not capped" in text
    assert entry["verdicts"] == entry["findings"] == []
    lines = pd.read_csv(own[0] / "pack" / "nscc_model" / "worked_deposit.csv").set_index("step")["value"]
    charge = lines["Volatility charge"]
    assert lines["Excess Capital Premium"] == pytest.approx((charge - 5e6) * charge / 5e6, abs=0.01)


def test_real_records_get_a_verdict(own):
    for name, status in (("intraday", "watch"), ("reconciliation", "fail")):
        text, entry = own[1][name]
        assert [verdict["status"] for verdict in entry["verdicts"]] == [status]
        assert "only an example" not in text
