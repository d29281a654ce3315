"""The printed table of data quality has plain words for every warning that the library can give."""

import ast
import re
from pathlib import Path

import pytest

import ficcmodel
from ficcmodel.base.notes import Note
from ficcmodel.instruments.inferences import INFERENCES
from ficcmodel.reporting.authoring.data_wording import kinds, observation
from ficcmodel.reporting.common.observations import grouped
from ficcmodel.risk.equity.classification import REASONS

OPERATOR = re.compile(r"--\w|ficcmodel|\w\.[a-z]|\w_\w|`|\brow \d|\d{4}-\d\d-\d\d|[{}]")
WORDED = {code for kind in kinds()["warnings"] for code in kind["codes"]}
CODE = re.compile(r'"warning"(?: if [^,"]+ else "\w+")?,\s*"([a-z_]+)",|else "warning",\s*"([a-z_]+)",')


def printed(*notes):
    return grouped(one for scope, note in notes if (one := observation(scope, note)))


def warning(code, message, scope="Inputs"):
    return scope, Note("warning", code, message, "Use --as-of, or `ficcmodel fetch`.", "book.csv", 7)


def library_codes():
    """The codes of warnings in the source. Those of the API's own results reach no report."""
    found = {*REASONS, *(code for code, (severity, *_) in INFERENCES.items() if severity == "warning")}
    for path in Path(ficcmodel.__file__).parent.rglob("*.py"):
        if {"api", "cli", "reporting", "findings"} & set(path.parts[-3:]):
            continue
        text = path.read_text(encoding="utf-8")
        found |= {first or second for first, second in CODE.findall(text)}
        for call in ast.walk(ast.parse(text)) if re.search(r"note_(sec|port)|\.warn\(", text) else ():
            if isinstance(call, ast.Call) and re.search(r"note_(sec|port)|\.warn$", ast.unparse(call.func)):
                words = [part.value for part in call.args if isinstance(part, ast.Constant)]
                found |= (
                    set() if "info" in words else {word for word in words if re.fullmatch(r"[a-z_]+", word)}
                )
    return found


def test_every_warning_in_the_library_has_its_wording():
    codes = library_codes()
    assert {"outlier", "no_fail_date", "cancelled_trade", "stress_outage"} < codes
    assert codes - WORDED == set()


@pytest.mark.parametrize("severity", ["warning", "info"])
def test_no_flag_command_file_or_key_survives(severity):
    junk = ("--rules-as-of", "ficcmodel fetch", "gsd.var.confidence", "`base_cpi`", "DFII5.csv", "row 12")
    forms = ("The price of {0} moves {0} on 2020-03-09.", "GSD: No data for: {0}.", "{0} is absent. Set {0}.")
    codes = {*WORDED, *(code for kind in kinds()["notes"] for code in kind["codes"]), "a_new_kind"}
    for message in (form.format(word) for form in forms for word in junk):
        rows = printed(*(("GSD", Note(severity, code, message, message, "a.csv", 3)) for code in codes))
        assert rows
        assert [text for *_, text in rows if OPERATOR.search(text) or not text.endswith(".")] == []


def test_like_messages_make_one_row_and_the_gravest_kind_comes_first():
    saving = (
        "CME's own saving is not given for A, and is taken as 80%. A lower one would lower the reduction."
    )
    rows = printed(
        ("GSD", Note("info", "own_mortgage_model", "Pools and TBAs take their sensitivities from a model.")),
        ("GSD", Note("info", "scenario_unavailable", "GSD: unavailable scenarios: 2022. It is later.")),
        warning("other_saving_assumed", f"GSD: {saving}"),
        warning("other_saving_assumed", f"In intraday, hedge or consolidated books: GSD: {saving}"),
        warning("outlier", "The 5-year real yield moves -214bp on 2008-12-01."),
        warning("outlier", "The price of OXY moves -52% on 2020-03-09, +30% on 2020-06-05.", "NSCC"),
        warning("coupon_basis_missing", "MBSD: with no history, the VaR of A, B and 33 more omits the risk."),
    )
    assert [row[:2] for row in rows] == [
        ("MBSD", "warning"),
        ("NSCC", "warning"),
        ("GSD", "warning"),
        ("GSD", "note"),
    ]
    assert "(A, B and others)" in rows[0][2]
    assert "(5-year real yield −214bp on 1 December 2008, OXY −52% on 9 March 2020 and others)" in rows[1][2]
    assert "assumed (80%)" in rows[2][2]
