import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection

from ficcmodel.reporting.authoring import charts

DAYS = pd.bdate_range("2021-01-04", periods=500)


def labels(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("draw", [charts.lines, charts.areas])
@pytest.mark.parametrize(("sign", "peak"), [(1, "$27.0bn"), (-1, "−$27.0bn")])
def test_a_spike_leaves_the_chart_and_is_named(draw, sign, peak):
    deposit = pd.DataFrame({"Deposit": np.full(500, sign * 1e9)}, DAYS)
    deposit.iloc[20:23] = sign * 27e9
    ax = charts.clip(draw(deposit, "Deposit"))
    assert 1e9 < max(np.abs(ax.get_ylim())) < 2e9
    assert labels(ax) == [f"Off the scale: {peak}"]


def test_a_lasting_rise_is_no_spike():
    ax = charts.lines(pd.Series(np.r_[np.ones(440), np.full(60, 5.0)], DAYS), "Deposit")
    before = ax.get_ylim()
    assert charts.clip(ax).get_ylim() == before
    assert labels(ax) == []


def test_episodes_close_together_do_not_overlap_and_those_outside_are_left_out():
    ax = charts.lines(pd.Series(1.0, DAYS), "Deposit")
    episodes = {"2021-06-01": "First", ("2021-06-03", "2021-06-30"): "Second", "2019-01-02": "Earlier"}
    charts.to_svg(charts.annotate(ax, episodes))
    assert labels(ax) == ["First", "Second"]
    first, second = (text.get_window_extent() for text in ax.texts)
    assert not first.overlaps(second)


def test_a_heat_map_parts_the_cells_below_the_target_from_the_others():
    coverage = pd.DataFrame([[0.985, 0.99], [0.989, 0.995]])
    ax = charts.heatmap(coverage, "percent2", "Look-back", "Decay", centre=0.99)
    mesh = ax.collections[0]
    colours = mesh.to_rgba(mesh.get_array())
    assert (colours[..., 0] > colours[..., 2]).tolist() == [[True, False], [True, False]]
    edges = [s.tolist() for c in ax.collections if isinstance(c, LineCollection) for s in c.get_segments()]
    assert edges == [[[1, 0], [1, 1]], [[1, 1], [1, 2]]]


def test_a_diagram_holds_every_box_as_text():
    ax = charts.flow([["Positions", "Curve"], ["$1 to $2"]], ["Inputs", "Result"])
    assert set(labels(ax)) >= {"Positions", "Curve", "$1 to $2", "Inputs", "Result"}
    assert charts.to_svg(ax).startswith("<svg")
