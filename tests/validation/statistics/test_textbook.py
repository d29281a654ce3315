"""Published answers, and the `vartests` and SciPy packages as peers."""

from dataclasses import replace

import numpy as np
import pytest
import vartests
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.multitest import multipletests

from ficcmodel.validation.statistics import clustering, frequency
from ficcmodel.validation.statistics.sample import Hits
from ficcmodel.validation.statistics.traffic_light import zone_limits, zones


def on_days(days, length=250):
    return Hits.of(np.isin(np.arange(1, length + 1), days))


CLUSTERED = on_days([20, 21, 23, 90, 91, 200])


@pytest.mark.parametrize(
    ("x", "n", "rate", "statistic", "p_value"),
    [(57, 1043, 0.05, 0.46147, 0.49694), (3, 250, 0.01, 0.09494, 0.75799)],
)
def test_kupiec_matches_mathworks(x, n, rate, statistic, p_value):
    assert frequency.kupiec(x, n, rate) == pytest.approx((statistic, p_value), abs=5e-6)


@pytest.mark.parametrize(
    ("x", "n", "rate", "statistic"),
    [
        (0, 250, 0.01, 5.025168),
        (0, 100, 0.01, 2.010067),
        (250, 250, 0.01, 2302.585093),
        (253, 4523, 0.05, 3.236772),
    ],
)
def test_kupiec_holds_for_none_all_and_long_series(x, n, rate, statistic):
    assert frequency.kupiec(x, n, rate).statistic == pytest.approx(statistic, abs=5e-7)


def test_independence_matches_mathworks():
    assert clustering.independence([932, 53, 53, 4]) == pytest.approx((0.25866, 0.61104), abs=5e-6)


def test_first_failure_matches_mathworks():
    scores = frequency.first_failure(on_days([58, 70]), 0.05)
    assert np.ravel(scores) == pytest.approx([1.7354, 0.18773], abs=5e-5)


def test_early_failure_is_the_geometric_probability():
    assert frequency.early_failure(on_days([4]), 0.01).p_value == pytest.approx(stats.geom.cdf(4, 0.01))


def test_duration_reference_case():
    assert np.ravel(clustering.weibull_fit(CLUSTERED)) == pytest.approx([0.534401, 3.584537], abs=1e-6)


def test_dynamic_quantile_reference_case():
    scores = clustering.dynamic_quantile(CLUSTERED, 0.01, 4)
    assert scores.statistic == pytest.approx(77.540781, abs=1e-6)
    assert scores.p_value == pytest.approx(stats.chi2.sf(77.540781, 5))


def test_conditional_coverage_adds_the_two_statistics():
    assert clustering.transitions(CLUSTERED).ravel().tolist() == [239, 4, 4, 2]
    order = stats.chi2_contingency([[239, 4], [4, 2]], correction=False, lambda_="log-likelihood").statistic
    expected = vartests.kupiec_test(x=6, n=250)["statistic"] + order
    scores = clustering.conditional_coverage(CLUSTERED, 0.01)
    assert np.ravel(scores) == pytest.approx([expected, stats.chi2.sf(expected, 2)])


@pytest.mark.parametrize(("days", "last_green", "first_red"), [(250, 4, 10), (500, 8, 15), (1000, 14, 24)])
def test_traffic_light_matches_basel(criteria, days, last_green, first_red):
    counts = np.array([0, last_green, last_green + 1, first_red - 1, first_red])
    found = zones(counts, np.full(5, days), replace(criteria, horizon=1))
    assert found.tolist() == ["green", "green", "amber", "amber", "red"]


def test_overlapping_traffic_light_matches_the_open_source_risk_engine(criteria):
    assert zone_limits(250, replace(criteria, horizon=10)) == pytest.approx((8, 24), abs=1)


@pytest.mark.parametrize("horizon", [1, 3, 30])
def test_no_exception_is_green_however_short_the_series(criteria, horizon):
    assert set(zones(np.zeros(3, int), np.array([1, 2, 5]), replace(criteria, horizon=horizon))) == {"green"}


@given(st.integers(1, 100_000), st.floats(0, 1))
def test_binomial_and_interval_match_scipy(n, share):
    x = round(share**4 * n)
    expected = stats.binom.sf(x - 1, n, 0.01)
    assert frequency.binomial(x, n, 0.01).p_value == pytest.approx(expected, abs=1e-10)
    interval = stats.binomtest(n - x, n).proportion_ci()
    assert frequency.coverage_interval(x, n, 0.05) == pytest.approx(tuple(interval), abs=1e-8)


def test_series_of_unequal_length_match_vartests_one_by_one():
    random = np.random.default_rng(3)
    flags = random.random((300, 80)) < random.choice([0.003, 0.02, 0.3, 1.0], 80)
    observed = random.random(flags.shape) < random.uniform(0.2, 1, 80)
    hits = Hits.of(flags, observed)
    alone = [flags[observed[:, i], i] for i in range(80)]
    durations = [vartests.duration_test(one)["statistic"] for one in alone]
    assert 10 < np.isfinite(durations).sum() < 80
    np.testing.assert_allclose(clustering.duration(hits).statistic, durations, rtol=1e-5, atol=1e-4)
    expected = [vartests.kupiec_test(one)["statistic"] for one in alone]
    np.testing.assert_allclose(frequency.kupiec(hits.count, hits.length, 0.01).statistic, expected, atol=1e-9)


def test_pooled_dynamic_quantile_is_one_stacked_regression():
    flags = np.random.default_rng(4).random((120, 3)) < 0.1
    observed = np.arange(120)[:, None] < [120, 80, 50]
    windows = [np.lib.stride_tricks.sliding_window_view(flags[observed[:, i], i] - 0.05, 5) for i in range(3)]
    rows = np.vstack(windows)
    design = np.column_stack([np.ones(len(rows)), rows[:, :4]])
    fitted = design @ np.linalg.lstsq(design, rows[:, 4])[0]
    scores = clustering.dynamic_quantile(Hits.of(flags, observed), 0.05, 4, pooled=True)
    assert scores.statistic == pytest.approx(fitted @ fitted / (0.05 * 0.95))


def test_no_transition_runs_from_one_portfolio_into_the_next():
    hits = Hits.of([[0, 1], [0, 0], [1, 0]])
    assert clustering.transitions(hits, pooled=True).ravel().tolist() == [2, 1, 1, 0]


def test_shortfall_of_one_exception_is_its_pareto_tail():
    assert frequency.shortfall_size(np.log(2), 1, 3) == pytest.approx((2, 1 / 8))


def test_holm_steps_down_and_skips_untested_series():
    # In ascending order: 4 × 0.005, 3 × 0.01, 2 × 0.03, and 1 × 0.04 raised to the one before it.
    adjusted = frequency.holm(np.array([0.01, np.nan, 0.04, 0.03, 0.005]))
    np.testing.assert_allclose(adjusted, [0.03, np.nan, 0.06, 0.06, 0.02])
    assert np.isnan(frequency.holm(np.array([np.nan]))).all()


def test_holm_matches_statsmodels_with_ties_and_at_the_cap():
    p_values = np.random.default_rng(1).integers(0, 30, 60) ** 4 / 29**4
    np.testing.assert_array_equal(frequency.holm(p_values), multipletests(p_values, method="holm")[1])
