"""A study that remembers what it was loaded from, and so can be varied without reading anything again."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from ficcmodel.api import html
from ficcmodel.api.arguments import checked
from ficcmodel.api.results import study_notes
from ficcmodel.api.settings import Day, Files, Overrides
from ficcmodel.base.dates import typed_day
from ficcmodel.base.errors import InputError
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.market import Market
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.parameters import load_parameters
from ficcmodel.reporting.common import formats
from ficcmodel.sources import open_study
from ficcmodel.validation.study import Study


@dataclass(frozen=True, eq=False)
class Origin:
    """What was asked for. `data` and `market` are as given, and `inputs` and `history` as read from them.

    With no `inputs` it is the demo, which is built for its period.
    """

    data: Any = None
    market: Any = None
    inputs: Inputs | None = None
    history: Market | None = None
    division: tuple[str, ...] = ()
    as_of: Day = None
    start: Day = None
    end: Day = None
    options: ReadOptions | None = None

    @classmethod
    def of(cls, study: Study) -> "Origin":
        """That of a study which was not made by `load`, such as a report's."""
        inputs = study.inputs
        dates = {"as_of": inputs.market.hidden_after, "start": study.start, "end": study.end}
        return cls(None, None, inputs, None, study.divisions, **dates)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False, repr=False)
class Loaded(Study):
    """The part of `ficcmodel.Study` that its analyses build on."""

    _origin: Origin | None = field(default=None, kw_only=True)

    @property
    def origin(self) -> Origin:
        """What the study was loaded from."""
        return self._origin or Origin.of(self)

    @property
    def notes(self) -> list[str]:
        """What reading the inputs had to say, as `warning: ...` and `info: ...`. Every result repeats them."""
        return study_notes(self)

    def reopened(self, **changes: Any) -> Self:
        """This study with other fields of its origin: dates or divisions. Nothing is read again."""
        origin = replace(self.origin, **changes)
        day = typed_day(origin.as_of, "as-of date")
        hidden = None if origin.inputs is None else origin.inputs.market.hidden_after
        if "as_of" in changes and hidden is not None and (day is None or day > hidden):
            raise InputError(f"This study holds no market data after {hidden}. Load the data again.")
        study = open_study(
            origin.inputs,
            origin.history,
            division=origin.division,
            as_of=day,
            start=origin.start,
            end=origin.end,
            params=self.parameters,
        )
        spans = {name: getattr(study, name) for name in ("inputs", "divisions", "start", "end")}
        return replace(self, **spans, _origin=origin)

    def over(self, start: Day = None, end: Day = None) -> Self:
        """This study over another period, kept so that asking again reuses its results."""
        days = {"start": typed_day(start, "start"), "end": typed_day(end, "end")}
        changes = {name: day for name, day in days.items() if day is not None}
        return self.variant(tuple(changes.items()), lambda: self.reopened(**changes)) if changes else self

    def within(self, divisions: tuple[str, ...]) -> Self:
        """This study with only some of its divisions, whose runs it shares."""
        if divisions == self.divisions:
            return self
        other = self.kept(("within", divisions), lambda: replace(self, divisions=divisions, scratch=None))
        for name in divisions:
            other._kept.update({key: self._kept[key] for key in (name, ("as of", name)) if key in self._kept})
        return other

    def variant(self, key: Hashable, make: Callable[[], Self]) -> Self:
        """`make()`, kept. If a study with other parameters has made the same variant, that one's results serve."""
        key = ("variant", key)
        earlier = (kept[key].with_parameters(self.parameters) for kept in self._relatives if key in kept)
        return self.kept(key, lambda: next(earlier, None) or make())

    @checked
    def with_overrides(self, overrides: Overrides = (), *, params: Files = ()) -> Self:
        """This study with some parameters changed. It reuses every result that the change leaves alone.

        Parameters
        ----------
        overrides
            Values by parameter name, as `0.995`, `"99.5%"` or `"10bp"`. Each applies on every day.
        params
            An overlay file or a list of them, applied before `overrides`.

        Examples
        --------
        >>> study.with_overrides({"gsd.var.confidence": "99.5%"}).margin()
        """
        pin = self.parameters.rules_as_of
        return self.with_parameters(load_parameters(params, overrides, pin, base=self.parameters))

    @checked
    def with_rules_as_of(self, day: Day) -> Self:
        """This study with the rulebook of `day` applied to every day. With None, each day has its own.

        Examples
        --------
        >>> study.with_rules_as_of("2022-01-03").margin()
        """
        return self.with_parameters(self.parameters.pinned(typed_day(day, "rule date")))

    @checked
    def with_as_of(self, day: Day) -> Self:
        """This study with no market data after `day`, earlier or later than before. With None, all of it.

        If the study's `start` is after `day`, the period goes back to its default.

        Examples
        --------
        >>> study.with_as_of("2025-06-30").margin()
        """
        last = typed_day(day, "as-of date")
        is_too_late = self.start is not None and last is not None and self.start > last
        return self.reopened(as_of=last, start=None if is_too_late else self.origin.start)

    def _contents(self) -> pd.DataFrame:
        rows = []
        for name in self.divisions:
            book = self.inputs.books[name]
            first, last = book.snapshot_date[[0, -1]]
            rows.append(
                {
                    "division": name,
                    "portfolios": len(book.portfolios),
                    "securities": len(pd.unique(book.security)),
                    "positions dated": "undated" if book.is_constant else formats.span(first, last),
                }
            )
        return pd.DataFrame(rows)

    def _settings(self) -> list[str]:
        shipped, pin = load_parameters(), self.parameters.rules_as_of
        changed = [name for name in shipped if self.parameters[name].values != shipped[name].values]
        return [
            *([] if self.end is None else [f"To {formats.day(self.end)}."]),
            *([f"The rulebook of {formats.day(pin)} applies to every day."] if pin else []),
            *([f"Parameters changed: {formats.listing(changed)}."] if changed else []),
        ]

    def __repr__(self) -> str:
        held = [
            f"{name.upper()}, {formats.counted(len(self.inputs.books[name].portfolios), 'portfolio')}."
            for name in self.divisions
        ]
        return f"<Study: {' '.join([*held, *self._settings()])}>"

    def _repr_html_(self) -> str:
        return html.page("Study", html.table(self._contents(), {}), self.notes, self._settings())
