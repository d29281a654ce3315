import datetime as dt
import html
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ficcmodel.reporting.authoring import charts, notice, prose, tables
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.typesetting import document, markup, table_layout
from ficcmodel.validation.backtest.attribution import SOURCES
from ficcmodel.validation.data_notes import in_print, without_folders


@pytest.mark.parametrize(
    ("value", "style", "expected"),
    [
        (1_234_000_000, "money", "$1.2bn"),
        (999_960_000, "money", "$1.0bn"),
        (-34_500_000, "money", "−$34.5m"),
        (250_000, "money", "$250,000"),
        (1_234_566.5, "dollars", "$1,234,567"),
        (-0.2, "dollars", "$0"),
        (2.675, "cents", "$2.68"),
        (0.99134, "percent2", "99.13%"),
        (0.99996, "percent2", ">99.99%"),
        (1 - 40 / 3984, "percent2", "98.995%"),
        (1 - 40 / 4000, "percent2", "99.00%"),
        (0.99004, "percent2", "99.00%"),
        (0.98125, "percent2", "98.13%"),
        (0.99996, "signed_percent", "+100.0%"),
        (0.0026, "signed_points", "+0.26 pts"),
        ("frn_at_par", "label", "FRN at par"),
        ("gsd.var.lookback_years", "parameter", "VaR look-back"),
        (1, "percent", "100.0%"),
        (0.00125, "bp", "12.5bp"),
        (0.0004, "p_value", "<0.001"),
        (0.05, "signed_percent", "+5.0%"),
        (1e-9, "signed_percent", "0.0%"),
        (100.0, "general", "100"),
        (0.000123456, "general", "0.0001235"),
        (np.datetime64("2020-06-30"), "day", "30 June 2020"),
        (np.nan, "money", "–"),
        (pd.NaT, "date", "–"),
        (np.inf, "number", "∞"),
    ],
)
def test_values_read_as_the_house_style_says(value, style, expected):
    assert formats.show(value, style) == expected


@settings(max_examples=8)
@given(
    st.lists(
        st.text(st.sampled_from(list("ab1 $\\*_`[]()<>&#@{}|~^'\"-.!/=+")), min_size=1),
        min_size=20,
        max_size=20,
    )
)
def test_any_value_stays_text_in_prose(values):
    converted, problems = markup.convert([prose.render("x {{ v }} $y$", {"v": v})[0] for v in values], {})
    for value, (piece,) in zip(values, converted, strict=True):
        before, formula = piece["html"].split("<math")
        assert html.unescape(before).split() == f"<p>x {value}".split()
        assert "<" not in before.removeprefix("<p>")
        assert "<mi>y</mi>" in formula
    assert not problems


def test_values_are_escaped_for_the_place_they_stand_in():
    template = "{{ a }}, $c = {{ a }} + {{ n }}$, `{{ a }}`, {{ d }}"
    markdown, _ = prose.render(template, {"a": "99%", "n": 1250, "d": dt.date(2020, 6, 30)})
    assert markdown == r"99\%, $c = 99\% + 1{,}250$, `99%`, 30 June 2020"


@pytest.mark.parametrize("value", [0.123456, np.nan, None, ["a"]])
def test_an_unformatted_value_is_refused(value):
    with pytest.raises(ValueError, match=r"format|listing"):
        prose.render("{{ value }}", {"value": value})


def test_a_dangling_link_and_a_bad_formula_are_reported_and_unsafe_links_dropped():
    converted, problems = markup.convert(["[Table](#gone) [a](javascript:x)", r"$\nosuch{x}$"], {})
    assert "href" not in converted[0][0]["html"]
    assert len(problems) == 2


def test_raw_names_and_unformatted_numbers_are_refused_in_tables():
    frame = pd.DataFrame({"var_charge": [1.5]})
    with pytest.raises(ValueError, match="title in words"):
        tables.declare(frame, {"var_charge": ("var_charge", "dollars")})
    with pytest.raises(ValueError, match="holds numbers"):
        tables.printed(*tables.declare(frame, {"var_charge": "VaR Charge"}))


def test_units_move_to_the_title_and_formats_may_differ_by_row():
    frame = pd.DataFrame({"a": [-2_500_000, np.nan], "b": [0.5, 3e9], "unit": ["percent0", "money"]})
    shown = tables.printed(*tables.declare(frame, {"a": ("Loss", "millions"), "b": ("Value", "by:unit")}))
    assert shown["titles"] == ["Loss ($m)", "Value"]
    assert shown["rows"] == [["−2.5", "50%"], ["–", "$3.0bn"]]


@given(st.integers(2, 40), st.integers(1, 17))
def test_every_column_is_printed_and_every_part_fits_the_page(count, digits):
    table = {"titles": ["Title"] * count, "kinds": ["number"] * count, "rows": [["9" * digits] * count]}
    result = table_layout.layout(table | {"total": False, "keys": 1})
    assert result["size"] >= 7.5
    assert [at for part in result["parts"] for at in part["columns"][1:]] == list(range(1, count))
    for part in result["parts"]:
        assert part["columns"][0] == 0
        assert sum(part["widths"]) < table_layout.PAGE_WIDTH + 0.5
        assert min(part["widths"]) > 0.49 * digits * result["size"]  # a digit is 0.497 em


def test_a_chart_needs_labelled_axes():
    (ax,) = charts.panels()
    ax.plot([1, 2])
    ax.set_xlabel("Day")
    with pytest.raises(ValueError, match="y axis"):
        charts.to_svg(ax)


def test_chart_text_is_literal_and_series_differ_without_colour():
    names = ["$a$", "_hidden", r"$\frac$", "<script>"]
    ax = charts.lines(pd.DataFrame(np.eye(4), columns=names), "Margin", x="Day", x_format="count")
    drawing = charts.to_svg(ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == names
    assert len(set(re.findall(r"stroke-dasharray: [^;]+", drawing))) == 3
    assert "<script" not in drawing


def test_notes_name_files_without_their_folders(tmp_path):
    file = tmp_path / "book" / "positions.csv"
    assert without_folders("book/positions.csv: odd", [file]) == "positions.csv: odd"
    assert without_folders(f"{file}, row 3: 1/2/24 is odd", [file]) == "positions.csv, row 3: 1/2/24 is odd"


def test_a_number_that_ends_a_wrapped_sentence_starts_no_list():
    (wrapped,), (listed,) = markup.convert(
        ["A tail of index\n3. It is heavy.", "Steps:\n1. One\n2. Two"], {}
    )[0]
    assert wrapped["html"] == "<p>A tail of index 3. It is heavy.</p>"
    assert listed["html"].count("<li>") == 2
    assert prose.render("The weight is\n{{ n }}. Next.", {"n": 1})[0] == "The weight is\n1\\. Next."


@pytest.mark.parametrize("division", ["gsd", "mbsd", "nscc"])
def test_no_two_parameters_of_a_division_read_alike(parameters, division):
    others = tuple({"gsd.", "mbsd.", "nscc."} - {f"{division}."})
    titles = [formats.show(name, "parameter") for name in parameters if not name.startswith(others)]
    assert len(set(titles)) == len(titles) and not re.search("[_.]", "".join(titles))


def test_only_the_templates_blank_lines_end_a_paragraph():
    template = "One.\n{% if more %}Two.{% endif %}\nThree.\n\nFour."
    assert prose.render(template, {"more": False})[0] == "One.\nThree.\n\nFour."


def test_words_from_a_function_are_aligned_as_text():
    frame = pd.DataFrame({"kind": ["a"], "size": [1.0]})
    frame, columns = tables.declare(frame, {"kind": ("Kind", str.upper), "size": ("Size", str)})
    assert tables.printed(frame, columns)["kinds"] == ["text", "number"]


def test_a_printed_message_has_quotes_for_backticks():
    assert in_print("Give `prices`.", []) == "Give “prices”."


def test_a_period_names_the_divisions_whose_days_differ():
    early, late = (
        (np.datetime64("2021-03-09"), np.datetime64("2024-03-08")),
        (np.datetime64("2022-01-03"),) * 2,
    )
    assert notice.period({"gsd": early, "nscc": early}) == "from 9 March 2021 to 8 March 2024"
    assert notice.period({"gsd": late, "mbsd": late, "nscc": early}) == (
        "on 3 January 2022 at GSD and MBSD, and from 9 March 2021 to 8 March 2024 at NSCC"
    )


def test_a_picture_that_is_left_out_is_reported():
    [problem] = markup.convert(["![Losses](losses.png)"], {})[1]
    assert "losses.png" in problem


def test_a_rich_output_is_typeset_or_reported_and_never_printed_as_its_address():
    shown = [
        {"text/plain": "<pandas.io.formats.style.Styler at 0x7f19a3112450>", "text/html": "<table></table>"},
        {"text/plain": "<IPython.core.display.Math object>", "text/latex": r"$\displaystyle x^2$"},
        {"text/plain": "<matplotlib.legend.Legend at 0x7f19a3112460>"},
    ]
    outputs = [nbformat.v4.new_output("display_data", data) for data in shown]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=outputs)])
    blocks = document.read_blocks(notebook)
    [formula], _ = document.compose(document.arranged(blocks, ""))
    [problem] = document.unprintable(blocks)
    assert "<msup>" in formula["html"] and "Styler is not printed" in problem


def test_a_histogram_of_equal_values_shows_no_other_value():
    ax = charts.histogram([1.0, 1.0, 1.0], "Coverage", "percent")
    [bar] = [bar for bar in ax.patches if bar.get_height()]
    assert (bar.get_height(), bar.get_center()[0]) == pytest.approx((3, 1))
    assert [label.get_text() for label in ax.get_xticklabels()] == ["100%"]


def test_each_source_of_loss_has_a_colour_of_its_own():
    assert len({charts.fill(at)["facecolor"] for at in range(len(SOURCES))}) == len(SOURCES)
