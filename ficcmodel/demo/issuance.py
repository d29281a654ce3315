"""The Treasuries, agencies, pools and TBAs outstanding on each day, with coupons set from the market."""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Flags, Floats, Ints, as_day, as_days
from ficcmodel.demo.draws import column_labels
from ficcmodel.demo.real_issues import RealIssues
from ficcmodel.demo.settings import Settings, settings
from ficcmodel.demo.universe import NOTHING, is_live, month_starts, whole_lots
from ficcmodel.inputs.market import Market
from ficcmodel.inputs.tables.core import PROGRAMS

_MORTGAGE_TENOR = 10


def mortgages_trade(market: Market, benchmarks: list[str], days: Days) -> Flags:
    """Whether the market has the history that mortgage risk needs, on each day."""
    series = market.closes.reindex(columns=benchmarks)
    needed = settings("securities")["mortgages"]["benchmark_history"]
    return np.asarray(is_live(series, days, needed).all(axis=1))


class Issuance:
    """The security universe of both FICC divisions. Its Treasuries are real on the days that a master covers."""

    def __init__(self, market: Market, benchmarks: list[str], days: Days) -> None:
        config = settings("securities")
        self.days = days
        self._market = market
        self._slots: dict[str, Ints] = {}
        self._priced = {
            "tips": is_live(market.real_yields, days).any(axis=1) & is_live(market.ref_cpi, days).any(axis=1),
            "pool": mortgages_trade(market, benchmarks, days),
        }
        lowest, highest = config["mortgages"]["coupons"]
        step = config["mortgages"]["coupon_step"]
        self._tba_coupons = np.arange(lowest, highest + step, step)
        issues = {name: self._issues(name, family) for name, family in config["families"].items()}
        issues |= {program: self._tbas(program) for program in PROGRAMS}
        sizes = [len(frame) for frame in issues.values()]
        self._first = dict(zip(issues, np.cumsum([0, *sizes]).tolist(), strict=False))
        self._issued = {name: as_days(issues[name]["dated_date"]) for name in config["families"]}
        made_up = pd.concat([frame for frame in issues.values() if len(frame)], ignore_index=True)
        self._real = RealIssues(market, days, made_up)
        self.securities = self._real.securities
        self.labels = column_labels(self.securities["security"])
        types = self.securities["type"].to_numpy()
        self._years = (as_days(self.securities["maturity"]) - days[:, None]).astype(np.float32) / 365.25
        self._sectors: dict[tuple[object, ...], Flags] = {}
        self._outstanding = self._real.outstanding.copy()
        for kind, priced in self._priced.items():
            self._outstanding[:, types == kind] &= np.reshape(priced, (-1, 1))

    def held(self, slot: str, count: int = 1, key: int = 0) -> Ints:
        """The security that fills a slot on each day, as a column."""
        if slot not in self._slots:
            name, _, steps = slot.partition("/")
            find = self._tba if name in PROGRAMS else self._issue
            self._slots[slot] = self._real.in_place_of(find(name, int(steps or 0)))[:, None].astype(np.int32)
        return self._slots[slot]

    def sector(self, leg: Settings, among: Ints) -> Flags:
        """The outstanding issues of some types, with over the first and up to the second of `years` to run."""
        least, most = leg["years"]
        if (key := (least, most, *leg["sector"])) not in self._sectors:
            typed = self.securities["type"].isin(leg["sector"]).to_numpy()
            self._sectors[key] = self._outstanding & typed & (self._years > least) & (self._years <= most)
        return self._sectors[key][:, among]

    def quantities(self, held: Ints, dollars: Floats, limits: Floats) -> Floats:
        """Par or current face. No volumes are known, so nothing is limited."""
        return whole_lots(dollars, settings("securities")["par_lot"])

    def contract_prices(self, held: Ints) -> None:
        """Every trade is struck at the market."""

    def _issue(self, name: str, older: int) -> Ints:
        family = settings("securities")["families"][name]
        at = np.searchsorted(self._issued[name], self.days, "right") - 1 - older
        found = (at >= 0) & self._priced.get(family["type"], True)
        otherwise = self.held(family["otherwise"])[:, 0] if "otherwise" in family else NOTHING
        return np.where(found, self._first[name] + at, otherwise)

    def _tba(self, program: str, steps: int) -> Ints:
        at = np.searchsorted(self._tba_coupons, self._current_coupon(program, self.days)) + steps
        return np.asarray(self._first[program] + np.clip(at, 0, len(self._tba_coupons) - 1))

    def _tbas(self, program: str) -> pd.DataFrame:
        names = [f"TBA-{program}-{coupon:.1f}" for coupon in self._tba_coupons]
        return pd.DataFrame(
            {"security": names, "type": "tba", "coupon": self._tba_coupons, "program": program}
        )

    def _current_coupon(self, program: str, days: Days) -> Floats:
        config = settings("securities")["mortgages"]
        rate = _yields(self._market.par_yields, month_starts(days), _MORTGAGE_TENOR)
        steps = np.rint((rate + config["current_coupon_spread"][program]) / config["coupon_step"])
        return np.asarray(np.maximum(steps * config["coupon_step"], config["lowest_current_coupon"]))

    def _issues(self, name: str, family: Settings) -> pd.DataFrame:
        first, last = self.days[[0, -1]].astype("datetime64[M]")
        months = np.arange(first - 12 * family.get("years", 1), last + 1)
        months = months[(months.astype(int) + 1 - family.get("month", 1)) % family["every"] == 0]
        issued = _day_of(months, family["day"])
        keep = (issued <= self.days[-1]) & (issued >= as_day(family.get("since", issued[0])))
        terms: Settings = {}
        if family["type"] == "tips":
            cpi = self._market.ref_cpi.reindex(
                index=pd.DatetimeIndex(issued), columns=["ref_cpi"]
            ).to_numpy()[:, 0]
            keep &= ~np.isnan(cpi) & is_live(self._market.real_yields, issued).any(axis=1)
            terms["base_cpi"] = cpi[keep]
        months, issued = months[keep], issued[keep]
        if family["type"] == "bill":
            issued = np.busday_offset(issued, 0, roll="forward", weekmask="Thu")
            maturity = issued + 7 * family["weeks"]
        else:
            maturity = _day_of(months + 12 * family["years"], family["day"])
            terms["coupon"] = self._coupons(family, issued)
        label = name.upper() if not name[0].isdigit() else f"UST{name.upper()}"
        return pd.DataFrame(
            {
                "security": [f"{label}-{day}" for day in maturity],
                "type": family["type"],
                "maturity": maturity.astype("datetime64[ns]"),
                "dated_date": issued.astype("datetime64[ns]"),
                "program": family.get("program", ""),
                **terms,
            }
        )

    def _coupons(self, family: Settings, issued: Days) -> Floats:
        if "coupon" in family or not len(issued):
            return np.full(len(issued), family.get("coupon", np.nan))
        if family["type"] == "pool":
            return self._current_coupon(family["program"], issued)
        curve = self._market.real_yields if family["type"] == "tips" else self._market.par_yields
        step = settings("securities")["coupon_step"]
        rate = _yields(curve, issued, family["years"]) + family.get("spread", 0)
        return np.asarray(np.maximum(np.floor(np.round(rate / step, 6)), 1) * step)


def _day_of(months: Days, day: int) -> Days:
    return np.minimum(as_days(months) + (day - 1), as_days(months + 1) - 1)


def _yields(curve: pd.DataFrame, days: Days, years: float) -> Floats:
    """The last published yield of that term, in percent. Before the history starts, its first serves."""
    known, tenors = curve.notna().to_numpy(), curve.columns.to_numpy(float)
    published = known.any(axis=1)
    dates, values, known = as_days(curve.index)[published], curve.to_numpy()[published], known[published]
    rows, back = np.unique(np.maximum(np.searchsorted(dates, days, "right") - 1, 0), return_inverse=True)
    rates = [np.interp(years, tenors[known[row]], values[row, known[row]]) for row in rows]
    return np.round(100 * np.array(rates), 8)[back]
