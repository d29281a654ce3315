"""One division over a span of days, computed in stages that remember which parameters they read.

A stage is a function of a `Run`. Its result is kept, and a run with other parameters reuses it unless a
parameter that it read, itself or through another stage, has changed. That makes sweeps cheap and lets a
report list the parameters behind each charge. Results are shared: never change one in place.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import wraps
from itertools import pairwise
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ficcmodel.base.arrays import Days, Dollars, Ints, as_days
from ficcmodel.base.notes import Note
from ficcmodel.inputs.book import Book
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.parameters import Parameters, Rulebook

P = ParamSpec("P")
T = TypeVar("T")
_Key = tuple[Callable[..., Any], tuple[Any, ...], Hashable]  # a stage and its arguments
StandIns = Callable[[Inputs, Parameters, np.datetime64], Inputs]
"""From inputs, parameters and the calendar's last day, to inputs in which every position has terms."""


@dataclass
class _Result:
    value: Any = None
    reads: set[str] = field(default_factory=set)  # by this stage or by those it called
    own_reads: set[str] = field(default_factory=set)
    calls: dict[_Key, "_Result"] = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Past:
    """What a run of one day looks back on: a run that ends on that day, and whose books differ only at its close.

    `portfolios` are the places there of the one-day run's portfolios.
    """

    run: "Run"
    portfolios: Ints

    def last(self, amounts: Callable[["Run"], Dollars]) -> Dollars:
        """The last day's `amounts`, 1 × portfolios. They must not depend on that day's closing positions."""
        return amounts(self.run)[-1:, self.portfolios]

    def followed_by(self, amounts: Callable[["Run"], NDArray[Any]], today: "Run") -> NDArray[Any]:
        """`amounts` on each earlier day, and then on the one day of `today`; days × portfolios."""
        return np.vstack([amounts(self.run)[:-1, self.portfolios], amounts(today)])


class Run:
    """`days` are the days computed; those before `first` only warm up the charges that look back.

    `calendar` is every day of the division's market history, and holds `days` from `offset` on. `stand_ins` is
    the division's, and is needed unless `inputs` are another run's. A run with a `past` has one day and no
    warm-up, and serves for the margin columns alone.
    """

    def __init__(
        self,
        inputs: Inputs,
        parameters: Parameters,
        division: str,
        calendar: Days,
        days: Days,
        first: int = 0,
        stand_ins: StandIns | None = None,
        past: Past | None = None,
    ) -> None:
        self._supplied = inputs
        self.stand_ins = stand_ins
        self.inputs = inputs if stand_ins is None else stand_ins(inputs, parameters, calendar[-1])
        self.parameters = parameters
        self.division = division
        self.calendar = calendar
        self.days = days
        self.first = first
        self.past = past
        self.offset = int(np.searchsorted(calendar, days[0]))
        self._results: dict[_Key, _Result] = {}
        self._open = [_Result()]
        self._parent: Run | None = None
        self._changed: frozenset[str] = frozenset()

    @property
    def book(self) -> Book:
        """The division's positions."""
        return self.inputs.books[self.division]

    @property
    def shape(self) -> tuple[int, int]:
        """Days × portfolios."""
        return len(self.days), len(self.book.portfolios)

    @property
    def notes(self) -> tuple[Note, ...]:
        """The fallbacks and proxies that the stages computed so far have used."""
        return tuple(self._open[0].notes)

    def zeros(self) -> Dollars:
        """A new days × portfolios array of zeros."""
        return np.zeros(self.shape)

    def note(self, note: Note) -> None:
        """Record a fallback or proxy. Summarize: one note for a kind of event, not one a day."""
        self._open[-1].notes[note] = None

    def daily(self, name: str) -> NDArray[Any]:
        """A parameter on each day, as a column that broadcasts against days × portfolios."""
        self._read(name)
        return self.parameters.daily(name, self.days)[:, None]

    def rules(self, day: int) -> Rulebook:
        """The values in force on `days[day]`."""

        def lookup(name: str) -> Any:
            self._read(name)
            return self.parameters.value(name, self.days[day])

        return Rulebook(lookup)

    def regimes(self, *prefixes: str) -> Iterator[tuple[slice, Rulebook]]:
        """Split `days` wherever a parameter whose name starts with one of `prefixes` changes."""
        names = [name for name in self.parameters if name.startswith(prefixes)]
        changes = as_days([dated.effective for name in names for dated in self.parameters.history(name)])
        edges = sorted({0, len(self.days), *np.searchsorted(self.days, changes).tolist()})
        for start, stop in pairwise(edges):
            yield slice(start, stop), self.rules(start)

    def with_parameters(self, parameters: Parameters) -> "Run":
        """The same days under other parameters, reusing every result that the change leaves alone."""
        other = Run(
            self._supplied, parameters, self.division, self.calendar, self.days, self.first, self.stand_ins
        )
        if self.past is not None:
            other.past = Past(self.past.run.with_parameters(parameters), self.past.portfolios)
        if other.inputs is not self.inputs and not other.inputs.securities.equals(self.inputs.securities):
            return other  # other stand-ins make it another book
        other._parent = self
        same_pin = parameters.rules_as_of == self.parameters.rules_as_of
        other._changed = frozenset(
            name
            for name in parameters
            if not (same_pin and parameters[name] is self.parameters[name])
            and self._path(parameters, name) != self._path(self.parameters, name)
        )
        return other

    def without_notes(self) -> "Run":
        """This run, sharing its results, whose `notes` will be only those of what is asked of it from now on."""
        other = copy(self)
        other._open = [_Result()]
        return other

    def reads(self, compute: Callable[["Run"], Any]) -> frozenset[str]:
        """The names of the parameters on which `compute(self)` depends."""
        return frozenset(self._evaluate(lambda: compute(self)).reads)

    def sources(self, compute: Callable[["Run"], Any], stop_at: Collection[Any]) -> tuple[set[str], set[Any]]:
        """The parameters that `compute` reads without passing through a stage in `stop_at`, and the stages
        in `stop_at` that it calls. An entry is a stage, or a stage paired with its first argument."""
        names: set[str] = set()
        reached: set[Any] = set()
        pending, seen = [self._evaluate(lambda: compute(self))], set()
        while pending:
            result = pending.pop()
            names |= result.own_reads
            for key, called in result.calls.items():
                stops = {entry for entry in (key[0], (key[0], *key[1][:1])) if entry in stop_at} - {compute}
                if stops:
                    reached |= stops
                elif key not in seen:
                    seen.add(key)
                    pending.append(called)
        return names, reached

    def _read(self, name: str) -> None:
        self._open[-1].reads.add(name)
        self._open[-1].own_reads.add(name)

    def _path(self, parameters: Parameters, name: str) -> list[Any]:
        """The values that a parameter takes over `days`, each with the index of its first day."""
        history = parameters.history(name)
        starts = np.searchsorted(self.days, as_days([dated.effective for dated in history])).tolist()
        values = dict(zip(starts, (dated.value for dated in history), strict=True))
        return [(start, value) for start, value in values.items() if start < len(self.days)]

    def _find(self, key: _Key) -> _Result | None:
        if key in self._results or self._parent is None:
            return self._results.get(key)
        result = self._parent._find(key)
        return result if result is not None and self._changed.isdisjoint(result.reads) else None

    def _evaluate(self, compute: Callable[[], Any]) -> _Result:
        result = _Result()
        self._open.append(result)
        try:
            result.value = compute()
        finally:
            self._open.pop()
        return result

    def _stage(self, key: _Key, compute: Callable[[], Any]) -> Any:
        result = self._results[key] = self._find(key) or self._evaluate(compute)
        self._open[-1].reads |= result.reads
        self._open[-1].notes |= result.notes
        self._open[-1].calls[key] = result
        return result.value


def stage(function: Callable[Concatenate[Run, P], T]) -> Callable[Concatenate[Run, P], T]:
    """Keep the result of `function(run, *arguments)`. Arguments must be hashable.

    Inside a stage, read parameters only through `run.daily`, `run.rules` and `run.regimes`, and before it
    returns: a read that bypasses them is not tracked, and a sweep would reuse a stale result.
    """

    @wraps(function)
    def kept(run: Run, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (kept, args, tuple(sorted(kwargs.items())))
        return cast(T, run._stage(key, lambda: function(run, *args, **kwargs)))

    return kept
