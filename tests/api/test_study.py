"""A study gives what a fresh load gives, from frames as from files, and computes only what is new."""

import inspect
import pickle

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ficcmodel
from ficcmodel import InputError
from ficcmodel.reporting.packs.embedded import staged
from ficcmodel.risk.rates import historical
from ficcmodel.sources import open_study

DAY = "2025-12-31"
pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")


@pytest.fixture(scope="module")
def study(members):
    return ficcmodel.load(members, as_of=DAY, start="2025-12-15", jobs=1)


@pytest.fixture
def recent(book):
    return book.assign(date="2025-12-15")


def test_frames_give_the_figures_and_notes_of_files_and_are_not_changed(recent, curve, tmp_path):
    recent.to_csv(tmp_path / "positions.csv", index=False)
    curve.to_csv(tmp_path / "curve.csv")
    from_files, before = ficcmodel.margin(tmp_path / "positions.csv", tmp_path / "curve.csv"), recent.copy()
    tables = {
        "positions": recent[["date", "portfolio", "security", "quantity"]],
        "securities": recent.iloc[:, 1:5],
    }
    for data, market in ((recent, curve), (tables, {"curve": curve.reset_index()})):
        from_frames = ficcmodel.margin(data, market)
        assert_frame_equal(from_frames, from_files)
        assert from_frames.attrs == from_files.attrs and type(from_frames) is pd.DataFrame
    assert_frame_equal(recent, before)
    study = ficcmodel.load(recent, curve)
    recent["quantity"] *= 2
    assert_frame_equal(study.with_as_of(DAY).with_as_of(None).margin(), from_files)


@pytest.mark.parametrize(
    "fault",
    [
        {"quantity": [1e8, "ten", 5e7]},
        {"coupon": [0.04375, 0.035, None]},
        {"maturity": None},
        {"type": "nite"},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_a_frame_gets_the_messages_of_its_file(recent, synthetic_market, tmp_path, fault):
    recent.assign(**fault).to_csv(tmp_path / "positions.csv", index=False)
    of_frame, of_file = (
        ficcmodel.check(data, synthetic_market).drop(columns="file")
        for data in (recent.assign(**fault), tmp_path / "positions.csv")
    )
    assert (of_frame["severity"] == "error").any()
    assert_frame_equal(of_frame, of_file)


def test_prices_load_from_a_series_a_wide_frame_and_a_yfinance_download(synthetic_market):
    names = list(synthetic_market.volumes.columns[:2])
    closes, volumes = (frame[names][-400:] for frame in (synthetic_market.closes, synthetic_market.volumes))
    download = pd.concat({"Close": closes, "Volume": volumes}, axis=1, sort=True, names=["Price", "Ticker"])
    held = pd.DataFrame({"date": DAY, "security": names, "type": "equity", "quantity": [1000, -500]})
    markets = (
        closes,
        dict(closes.items()),
        download,
        download.swaplevel(axis=1),
        download.tz_localize("America/New_York"),
        download.tz_localize("Asia/Tokyo"),
    )
    for market in markets:
        values = ficcmodel.positions(held, market)["market_value"]
        np.testing.assert_allclose(values, closes.loc[DAY] * [1000, -500], atol=0.006)


def test_each_what_if_equals_a_fresh_load(recent, synthetic_market):
    study = ficcmodel.load(recent, synthetic_market, as_of="2025-12-22")
    first, tested = study.margin(), study.backtest()
    cases = [
        (
            study.with_overrides({"gsd.var.confidence": "99.9%"}),
            {"overrides": {"gsd.var.confidence": "99.9%"}},
        ),
        (study.with_rules_as_of("2019-01-02"), {"rules_as_of": "2019-01-02"}),
        (study.with_as_of(DAY), {"as_of": DAY}),
    ]
    for varied, settings in cases:
        settings = {"as_of": "2025-12-22"} | settings
        assert not varied.margin().equals(first)
        for call in ("margin", "backtest"):
            fresh, reused = (
                getattr(ficcmodel, call)(recent, synthetic_market, **settings),
                getattr(varied, call)(),
            )
            assert_frame_equal(reused, fresh)
            assert reused.attrs == fresh.attrs
    tested["pnl"] = 0.0
    assert study.backtest()["pnl"].any() and study.margin().equals(first)


def test_a_second_call_and_an_unrelated_change_simulate_nothing_again(recent, synthetic_market, monkeypatch):
    study = ficcmodel.load(recent, synthetic_market, as_of=DAY)
    study.margin(), study.backtest()
    monkeypatch.setattr(historical, "TailFinder", None)
    higher = study.with_overrides({"gsd.minimum_deposit.amount": 1e9})
    assert (
        study.margin()["required_fund_deposit"].item()
        < higher.margin()["required_fund_deposit"].item()
        == 1e9
    )
    assert (higher.backtest()["required_fund_deposit"] == 1e9).all()
    with pytest.raises(TypeError):
        study.with_overrides({"gsd.var.confidence": 0.995}).margin()


def test_a_trade_moves_the_members_other_portfolios(recent, synthetic_market):
    positions = pd.concat([recent.assign(portfolio=name) for name in "ABC"])
    owners = pd.DataFrame({"portfolio": list("ABC"), "member": list("MMN"), "capital": 5e6})
    study = ficcmodel.load({"positions": positions, "portfolios": owners}, synthetic_market)
    trade = pd.DataFrame({"portfolio": ["A"], "security": "N34", "quantity": 9e8})
    assert set(study.margin(trades=trade)["portfolio"]) == {"A", "B"}
    assert not study.explain("C", trades=trade)["change"].any()


def test_a_reports_study_is_wrapped_with_its_results(members):
    inner = open_study(members, division="nscc", start="2025-12-15", as_of="2025-12-22")
    study = ficcmodel.load(inner)
    assert study.run("nscc") is inner.run("nscc")
    assert pickle.loads(pickle.dumps(study)).margin().equals(study.margin())
    with pytest.raises(InputError, match="no market data after 2025-12-22"):
        study.with_as_of(DAY)


def test_the_display_has_the_warnings_and_escapes_the_users_text(recent, synthetic_market):
    name = "<img src=x> & $a$"
    study = ficcmodel.load(recent.assign(portfolio=name, security=["<b>N</b>", "B", "C"]), synthetic_market)
    new = pd.DataFrame({"portfolio": ["<script>"], "security": "B", "quantity": 1e6})
    results = [
        study.margin(),
        study.positions(),
        study.explain(name),
        study.scenario_pnl(),
        study.margin(trades=new),
    ]
    for result in results:
        page = result._repr_html_()
        assert "&lt;" in page and not any(tag in page for tag in ("<img", "<script", "<b>N"))
    assert '<p class="warning">warning: trades, row 2: &lt;script&gt; is a new portfolio' in page


def test_results_plot_themselves_and_leave_pandas_and_matplotlib_as_they_were(study):
    with mpl.rc_context({"font.size": 17}):
        margin = study.margin()
        bars = [bar.get_width() for bar in margin.plot().patches]
        assert sum(bars) == pytest.approx(margin["required_fund_deposit"].sum())
        assert mpl.rcParams["font.size"] == 17
    assert (
        margin.plot(x="portfolio", y="var_charge").lines[0].get_ydata().tolist()
        == margin["var_charge"].tolist()
    )
    assert len(margin.plot.bar(y="var_charge").patches) == len(margin)
    assert_frame_equal(pickle.loads(pickle.dumps(margin)), margin)
    for result in (study.positions(), study.scenario_pnl(), study.backtest()):
        assert result.plot().has_data()


CALLS = {name: call for name in ficcmodel.__all__ if inspect.isfunction(call := getattr(ficcmodel, name))}
METHODS = {name: call for name, call in vars(ficcmodel.Study).items() if name[0] != "_"}


@pytest.mark.parametrize("name", [*CALLS, *(f"Study.{name}" for name in METHODS)])
def test_every_keyword_is_visible_and_a_wrong_type_is_an_input_error(study, name):
    call = getattr(study, name.removeprefix("Study.")) if "." in name else CALLS[name]
    own = inspect.signature(call).parameters.values()
    assert not any(parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL) for parameter in own)
    needed = {parameter.name: "x" for parameter in own if parameter.default is parameter.empty}
    with pytest.raises(InputError, match="no setting 'as_off'"):
        call(**needed, as_off=1)
    for parameter in own:
        with pytest.raises(InputError):
            call(**needed | {parameter.name: object()})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"data": [1, 2]}, "`data` takes a DataFrame, text, a path"),
        ({"data": {"position": pd.DataFrame()}}, "Did you mean positions"),
        ({"data": {"positions": [1]}}, "must be a DataFrame"),
        ({"data": pd.DataFrame()}, "positions"),
        ({"market": {"SPY": 5}}, "must be a DataFrame or a Series"),
        ({"market": {}}, "no market history"),
        ({"as_of": pd.NaT}, "`as_of` takes text or a date"),
        ({"as_of": np.datetime64("NaT")}, "`as_of` takes text or a date"),
        ({"division": ["gsd", 1]}, "`division`"),
        ({"overrides": {"gsd.var.confidence": object()}}, "gsd.var.confidence"),
        ({"options": {"date_order": "dmy"}}, "ReadOptions"),
        ({"jobs": 0}, "at least 1"),
    ],
)
def test_bad_arguments_name_the_cause(recent, synthetic_market, settings, words):
    with pytest.raises(InputError, match=words):
        ficcmodel.load(**{"data": recent, "market": synthetic_market} | settings)


def test_what_the_first_release_let_through_still_works(recent, synthetic_market, parameters):
    expected = ficcmodel.margin(recent, synthetic_market, as_of="2025-12-22")
    for settings in ({"as_of": 20251222, "params": parameters}, {"end": "2025-12-22", "jobs": np.int64(1)}):
        assert_frame_equal(ficcmodel.margin(recent, synthetic_market, **settings), expected)


def test_the_copies_that_a_pack_keeps_read_as_the_frames_do(recent, curve, synthetic_market, tmp_path):
    stock = synthetic_market.volumes.columns[0]
    quotes = {"Close": synthetic_market.closes[[stock]], "Volume": synthetic_market.volumes[[stock]]}
    market = {"curve": curve[-600:], "^prices": pd.concat(quotes, axis=1, sort=True)[-600:]}
    shares = pd.DataFrame(
        {"date": [DAY], "portfolio": "E", "security": stock, "type": "equity", "quantity": 10}
    )
    mixed = pd.concat([recent.assign(date=DAY, quantity=[1e8, "(200,000,000)", 5e7]), shares])
    saved = staged("data", {"positions": mixed}, tmp_path), staged("market", market, tmp_path)
    table = ficcmodel.positions(*saved)
    assert_frame_equal(table, ficcmodel.positions(mixed, market))
    assert table["quantity"].tolist() == [5e7, -2e8, 1e8, 10]
