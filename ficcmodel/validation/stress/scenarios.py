"""Scenario development (MBSD Rule 4, Section 13(a)(ii)): the scenarios in use on a day."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ficcmodel.base.arrays import Flags, Floats, Ints, as_day, ratio
from ficcmodel.parameters import Rulebook
from ficcmodel.validation.stress.definitions import (
    KIND_NAMES,
    Direction,
    Driver,
    Episode,
    Hypothetical,
    Library,
)
from ficcmodel.validation.stress.history import History

_SIGNS = {"up": 1.0, "down": -1.0}
_UNCHANGED = " (breakevens unchanged)"


@dataclass(frozen=True, eq=False)
class Scenario:
    """`kind` is `episode`, `extreme` or `hypothetical`. A historical one has its `row` of the history.

    It has `moves` by factor, or a `gap` in each family's largest stock, or a reason to be `unavailable`.
    """

    name: str
    title: str
    kind: str
    moves: Floats | None = None
    row: int | None = None
    gap: float | None = None
    unavailable: str = ""


class ScenarioPicker:
    """Picks each day's scenarios from the history known on that day."""

    def __init__(self, library: Library, history: History, rules: Rulebook) -> None:
        self.history = history
        self._library, self._rules = library, rules
        self._last: _Picked | None = None
        self._drivers = {driver.name: driver for driver in library.drivers if driver.name in history.drivers}
        self._values = {name: history.drivers[name].to_numpy() for name in self._drivers}
        self._ranked = {
            (name, direction): _most_extreme_first(_SIGNS[direction] * self._values[name])
            for name, driver in self._drivers.items()
            for direction in driver.directions
        }
        self._shapes = history.drivers.fillna(0).to_numpy()
        self._scales = history.drivers.expanding().std().fillna(0).to_numpy()
        known = ~np.isnan(history.moves)
        self._first_known = np.where(known.any(axis=0), known.argmax(axis=0), len(known))
        self._has_no_proxy = (history.factors["kind"] != "price").to_numpy()
        self._is_breakeven = (history.factors["kind"] == "inflation").to_numpy()
        self._usable: dict[bytes, Flags] = {}
        self._hypothetical = [found for entry in library.hypothetical if (found := self._imagined(entry))]

    def needed(self, rows: int, exposed: Flags) -> Flags:
        """The factors that a historical scenario must move: those held that have any history."""
        return exposed & (self._first_known < rows)

    def usable(self, rows: int, exposed: Flags, otherwise: Flags | None = None) -> Flags:
        """Which rows of the history can be scenarios once `rows` of them are known.

        `otherwise` is what is exposed if the project's model stands in for a vendor's. Either will serve.
        """
        if otherwise is not None:
            return self.usable(rows, exposed) | self.usable(rows, otherwise)
        needed = self.needed(rows, exposed) & self._has_no_proxy
        if (key := needed.tobytes()) not in self._usable:
            self._usable[key] = ~np.asarray(np.isnan(self.history.moves[:, needed]).any(axis=1))
        return self._usable[key] & (np.arange(len(self._shapes)) < rows)

    def pick(self, rows: int, exposed: Flags, otherwise: Flags | None = None) -> list[Scenario]:
        """Named episodes, the most extreme moves of each driver, then the hypothetical scenarios.

        Dates that lack only breakevens are `early`. They add scenarios with breakevens unchanged, and displace none.
        """
        usable, last = self.usable(rows, exposed, otherwise), self._last
        nominal = ~self._is_breakeven
        early = ~usable & self.usable(
            rows, exposed & nominal, None if otherwise is None else otherwise & nominal
        )
        if last is not None and self._still_holds(last, rows, usable, early):
            return last.scenarios
        rules, bars = self._rules, dict.fromkeys(self._ranked, 0.0)
        chosen = _Chosen(
            self._shapes, self._scales, rules["stress.separation_days"], rules["stress.duplicate_similarity"]
        )
        needed = self.needed(rows, exposed if otherwise is None else otherwise) & nominal
        scenarios = [
            s
            for episode in self._library.episodes
            for s in self._named(episode, rows, usable, early, needed, chosen)
        ]
        count = rules["stress.extremes_per_direction"]
        for (name, direction), ranked in self._ranked.items():
            taken: list[int] = []
            for row in map(int, ranked[usable[ranked]]):
                if any(abs(row - other) <= chosen.separation for other in taken):
                    continue
                taken.append(row)
                if chosen.admit(row):
                    scenarios.append(self._extreme(name, direction, row))
                if len(taken) == count:
                    bars[name, direction] = _SIGNS[direction] * self._values[name][row]
                    break
        for (name, direction), ranked in self._ranked.items():
            for row in map(int, ranked[(usable | early)[ranked]][:1]):
                if early[row] and chosen.admit(row):
                    scenarios.append(self._extreme(name, direction, row, _UNCHANGED))
        self._last = _Picked(rows, usable, early, bars, scenarios + self._hypothetical)
        return self._last.scenarios

    def _still_holds(self, last: "_Picked", rows: int, usable: Flags, early: Flags) -> bool:
        """Whether the rows since the last pick set no record and lie in no named episode."""
        if not 0 < last.rows <= rows or not np.array_equal(usable[: last.rows], last.usable[: last.rows]):
            return False
        if not np.array_equal(early, last.early):
            return False
        first, latest = self.history.dates[[last.rows - 1, rows - 1]].tolist()
        return not any(e.start <= latest and first <= e.end for e in self._library.episodes) and not any(
            (_SIGNS[direction] * self._values[name][last.rows : rows] > bar).any()
            for (name, direction), bar in last.bars.items()
        )

    def _named(
        self, episode: Episode, rows: int, usable: Flags, early: Flags, needed: Flags, chosen: "_Chosen"
    ) -> Iterator[Scenario]:
        drivers: list[Driver] = [self._drivers[name] for name in episode.drivers if name in self._drivers]
        if not drivers:
            return
        dates = self.history.dates
        low, high = (
            int(np.searchsorted(dates, as_day(episode.start))),
            min(rows, self.history.rows_until(as_day(episode.end))),
        )
        is_early = not usable[low:high].any()
        inside = low + np.flatnonzero((early if is_early else usable)[low:high])
        if not any(np.isfinite(self._values[driver.name][inside]).any() for driver in drivers):
            why = "The market data does not cover it"
            if as_day(episode.start) > dates[rows - 1]:
                why = "It is later than the data used"
            elif lacking := self._lacking(slice(low, high), needed):
                why = f"These dates have no data on {lacking}, to which portfolios are exposed"
            yield Scenario(episode.name, episode.label, "episode", unavailable=why)
            return
        label = f"{episode.label} (synthetic)" if self.history.synthetic else episode.label
        records: dict[int, list[tuple[Driver, Direction]]] = {}
        for driver in drivers:
            for direction in driver.directions:
                sizes = np.nan_to_num(_SIGNS[direction] * self._values[driver.name][inside])
                if sizes.max() > 0:
                    records.setdefault(int(inside[sizes.argmax()]), []).append((driver, direction))
        for row, held in records.items():
            if chosen.admit(row):  # the title names every record of that move, since any may cause the loss
                moved = ", ".join(f"{d.label[0].lower()}{d.label[1:]} {way}" for d, way in held)
                name = f"{episode.name}_{held[0][0].name}_{held[0][1]}"
                yield self._historical(name, f"{label}: {moved}{_UNCHANGED * is_early}", "episode", row)

    def _extreme(self, driver: str, direction: Direction, row: int, remark: str = "") -> Scenario:
        date = self.history.dates[row]
        title = f"{self._drivers[driver].label} {direction}{remark}, {date}"
        return self._historical(f"{driver}_{direction}_{date}", title, "extreme", row)

    def _lacking(self, span: slice, needed: Flags) -> str:
        """The kinds of `needed` factors that have gaps in a span of the history, in words."""
        gaps = needed & self._has_no_proxy & np.isnan(self.history.moves[span]).any(axis=0)
        kinds = self.history.factors["kind"][gaps].unique()
        return " or ".join(KIND_NAMES[kind] for kind in kinds)

    def _historical(self, name: str, title: str, kind: str, row: int) -> Scenario:
        return Scenario(name, title, kind, np.nan_to_num(self.history.moves[row]), row)

    def _imagined(self, entry: Hypothetical) -> Scenario | None:
        """None if the scenario moves nothing that this division has."""
        factors = self.history.factors
        if entry.gap:
            found = Scenario(entry.name, entry.label, "hypothetical", gap=entry.gap)
            return found if factors["can_gap"].any() else None
        moves = np.zeros(len(factors))
        for kind, curve in entry.shocks.items():
            alike, tenors = (factors["kind"] == kind).to_numpy(), sorted(curve)
            sizes = np.interp(factors["tenor"].fillna(0), tenors, [curve[tenor] for tenor in tenors])
            moves[alike] = (sizes * factors["share"].to_numpy())[alike]
        named = factors.index.isin(entry.factors)
        moves[named] = [entry.factors[name] for name in factors.index[named]]
        if unknown := [name for name in entry.factors if name not in factors.index]:
            why = f"This division's portfolios have no factor named {', '.join(unknown)}"
            return Scenario(entry.name, entry.label, "hypothetical", unavailable=why)
        return Scenario(entry.name, entry.label, "hypothetical", moves) if moves.any() else None


@dataclass(frozen=True, eq=False)
class _Picked:
    """A day's scenarios, with the size that a later move must pass to change them, by driver and direction."""

    rows: int
    usable: Flags
    early: Flags
    bars: dict[tuple[str, Direction], float]
    scenarios: list[Scenario]


class _Chosen:
    """The rows taken so far. A near-duplicate is close in time, and its drivers move alike."""

    def __init__(self, shapes: Floats, scales: Floats, separation: int, similarity: float) -> None:
        self.separation = separation
        self._shapes, self._scales, self._similarity = shapes, scales, similarity
        self._rows: list[int] = []

    def admit(self, row: int) -> bool:
        for other in self._rows:
            if abs(row - other) <= self.separation:
                a, b = ratio(self._shapes[[row, other]], self._scales[max(row, other)])
                if row == other or a @ b >= self._similarity * np.sqrt((a @ a) * (b @ b)):
                    return False
        self._rows.append(row)
        return True


def _most_extreme_first(sizes: Floats) -> Ints:
    rows = np.flatnonzero(sizes > 0)
    return rows[np.argsort(-sizes[rows], kind="stable")]
