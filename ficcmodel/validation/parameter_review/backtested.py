"""The decision on one parameter that the backtest can judge."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags
from ficcmodel.base.bundled import bundled
from ficcmodel.base.errors import InputError
from ficcmodel.base.wording import counted, listing, month, percent
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.engine.run import Run
from ficcmodel.parameters import units
from ficcmodel.validation.parameter_review.criterion import Score
from ficcmodel.validation.parameter_review.levels import Levels, Parts, outliers, shortfalls
from ficcmodel.validation.parameter_review.recommendation import (
    NOT_IN_FORCE,
    SLIGHT,
    Recommendation,
    Split,
    title_of,
)
from ficcmodel.validation.parameter_review.responsibility import MODEL, responsibility
from ficcmodel.validation.parameter_review.results import level_result

_Conclude = Callable[..., Recommendation]
SCOPE_COLUMNS = (
    "portfolios",
    *(f"{part}_{whose}_coverage" for whose in ("own", "outlier") for part in ("choose", "check")),
)


@dataclass(frozen=True, eq=False)
class Scope:
    """The portfolios that a parameter `moved`, and in each part the `outliers` among them.

    Only the deficiencies that it answers for count. The target must hold for the portfolios moved, taken together,
    and for each outlier. Without the second test a
    large sound membership would hide a few books whose margin is far too low. Out of sample an outlier may be `slack`
    deficiencies over, since one portfolio's year is too short a sample to hold to the exact target.
    """

    moved: Flags
    outliers: tuple[Flags, Flags]
    slack: int

    def _apart(self, part: int) -> list[Flags]:
        rows = np.flatnonzero(np.any(self.outliers[: part + 1], axis=0))
        return [np.arange(len(self.moved)) == row for row in rows]

    def gap(self, parts: Parts, part: int, share: float = 1.0) -> int:
        """The deficiencies beyond `share` of the allowance, in sample (0) or out of it (1)."""
        own = [parts[part].gap(one, share) for one in self._apart(part)]
        return max(parts[part].gap(self.moved, share), sum(n for n in own if n > self.slack * part))

    def met(self, parts: Parts) -> bool:
        """Whether the target holds in both parts."""
        return not self.gap(parts, 0) and not self.gap(parts, 1)

    def _worst(self, parts: Parts, part: int) -> float:
        own = [parts[part].coverage_of(one) for one in self._apart(part) if parts[part].days[one].any()]
        return min(own, default=np.nan)

    def covers(self, parts: Parts, part: int) -> str:
        """Coverage in words, such as `99.20% (worst outlier 91.00%)`."""
        found, worst = percent(parts[part].coverage_of(self.moved), 2), self._worst(parts, part)
        return (
            found
            if np.isnan(worst) or self.moved.sum() == 1
            else f"{found} (worst outlier {percent(worst, 2)})"
        )

    def figures(self, parts: Parts) -> tuple[float, ...]:
        """`SCOPE_COLUMNS`: how many portfolios are moved, their coverage in each part, and the worst outlier's."""
        own = (part.coverage_of(self.moved) for part in parts)
        return (int(self.moved.sum()), *own, self._worst(parts, 0), self._worst(parts, 1))


@dataclass(frozen=True, eq=False)
class Trial:
    """One parameter's review. `levels` has a row a level; `members` is mean deposit by member × level.

    price: for a change, the dollars of margin that it adds for each deficiency that it removes, in sample.
    tried: each level's scores.
    """

    recommendation: Recommendation
    levels: pd.DataFrame | None = None
    members: pd.DataFrame | None = None
    scope: Scope | None = None
    price: float = np.inf
    tried: dict[Any, Parts] = field(default_factory=dict)

    @property
    def results(self) -> list[str]:
        """For each row of `levels`, why that level is proposed, kept or passed over."""
        found, scope = self.recommendation, self.scope
        if scope is None or not self.tried:
            return [] if self.levels is None else ["Not assessed"] * len(self.levels)
        now = self.tried[found.current]
        return [
            level_result(found, level, parts, now, (scope.gap(parts, 0) > 0, scope.gap(parts, 1) > 0))
            for level, parts in sorted(self.tried.items())
        ]


def subjects(division: str) -> dict[str, dict[str, Any]]:
    """The parameters that the division reviews against the backtest, with any levels to try."""
    return dict(read_yaml(bundled("params") / "parameter_review" / "subjects.yaml")[division])


def try_levels(base: Run, name: str, subject: Mapping[str, Any], split: Split) -> Trial:
    """Review one parameter on `base`, a run under a single rulebook.

    One other level shows which portfolios it moves. More are tried only where the target is missed.
    """
    rules = base.parameters.on(base.days[-1])
    conclude = partial(Recommendation, name, title_of(name), rules[name])
    if "in_force" in subject and not rules[f"{subject['in_force']}.in_force"]:
        return Trial(conclude("not_assessed", NOT_IN_FORCE))
    if min(len(split.choose), len(split.check)) < rules["review.minimum_days"]:
        return Trial(conclude("not_assessed", "The backtest is too short."))
    levels = Levels(base, name, split, responsibility(base, subject.get("holdings", MODEL)))
    if not levels.answers_for.holders.any():
        return Trial(conclude("not_assessed", "No portfolio holds what it covers."), levels.table())
    others = _admitted(levels, subject.get("alternatives", ()))
    rises = "alternatives" not in subject
    scope = _scope(levels, others, rises)
    for level in _admitted(levels, subject.get("levels", ())):
        levels.attempt(level)
    if not scope.moved.any():
        found = conclude("not_assessed", f"No level tried moves a deposit by {_move(levels)}.")
    elif scope.met(levels.now) and not np.any(scope.outliers):
        moved = counted(int(scope.moved.sum()), "portfolio")
        reason = f"Covers {scope.covers(levels.now, 0)} in the {moved} that it moves."
        found = conclude("keep", reason, f"Covers {scope.covers(levels.now, 1)}.")
    else:
        for level in others:
            levels.attempt(level)
        found = replace(_seek(conclude, levels, scope, rises), cause=_cause(levels, scope))
    if untried := [_shown(levels, level) for level in sorted(levels.untried)]:
        found = replace(found, reason=f"{found.reason} The history is too short to try {', '.join(untried)}.")
    price = np.inf if found.proposed is None else _price(levels.now[0], levels.tried[found.proposed][0])
    own = pd.DataFrame(
        [scope.figures(levels.tried[at]) for at in sorted(levels.tried)], columns=SCOPE_COLUMNS
    )
    members = pd.DataFrame(levels.members).sort_index(axis=1)
    return Trial(found, levels.table().join(own), members, scope, price, levels.tried)


def _shown(levels: Levels, level: Any) -> str:
    return units.show(level, levels.parameter.unit)


def _move(levels: Levels) -> str:
    return units.show(levels.rules["review.material_move"], "fraction")


def _price(now: Score, new: Score) -> float:
    return (new.margin - now.margin) / max(now.own_deficiencies - new.own_deficiencies, 1)


def _cause(levels: Levels, scope: Scope) -> str:
    """Which holdings lost, in the outliers if there are any, and how far interest on short positions explains it."""
    base, answers_for = levels.base, levels.answers_for
    apart = np.any(scope.outliers, axis=0)
    books = apart if apart.any() else scope.moved
    tested = np.isin(base.days, np.concatenate([levels.split.choose, levels.split.check]))[:, None]
    short = shortfalls(base) * (tested & books)
    own = (short > 0) & answers_for.losses
    count, every = int(own.sum()), int(np.count_nonzero(short))
    names = list(base.book.portfolios.index[books])
    who = listing(names) if len(names) <= 3 else counted(len(names), "portfolio")
    text = (
        f"{who} had {counted(every, 'deficiency', 'deficiencies')}, and {'all' if count == every else f'{count:,}'} "
        f"came from {answers_for.words}."
    )
    by_month = pd.Series(own.sum(axis=1)).groupby(base.days.astype("datetime64[M]")).sum()
    if 2 * by_month.max() > count > 1:
        text += f" {'They all' if by_month.max() == count else 'Most'} fell in {month(by_month.idxmax())}."
    if answers_for.interest is not None and (paid := int((own & (short <= answers_for.interest)).sum())):
        text += (
            " The haircuts cover changes in price, and leave out the interest that a short position loses while it is "
            f"liquidated. Adding that interest would have covered {paid:,} of the {count:,}."
        )
    return text


def _admitted(levels: Levels, listed: Any) -> list[Any]:
    """The listed levels that the parameter's bounds allow, other than the current one."""
    found = []
    for raw in listed:
        with suppress(InputError):
            found.append(levels.parameter.parse(raw))
    return [level for level in found if level != levels.current]


def _scope(levels: Levels, others: list[Any], rises: bool) -> Scope:
    """Try one other level. If it moves nothing and the division falls short, a floor may hide it, so go further."""
    if rises:
        double = min(2 * levels.current or levels.ceiling, levels.ceiling)
        others = _admitted(levels, [double, levels.ceiling]) or _admitted(levels, [levels.current / 2])
    apart = outliers(levels.now, levels.rules)
    short = any(group.any() for group in apart) or any(part.gap(part.days > 0) for part in levels.now)
    for level in others:
        levels.attempt(level)
        if levels.moved().any() or not (short or level in levels.untried):
            break
    moved = levels.moved()
    return Scope(moved, (apart[0] & moved, apart[1] & moved), levels.rules["review.minimum_removed"] - 1)


def _seek(conclude: _Conclude, levels: Levels, scope: Scope, rises: bool) -> Recommendation:
    """The current level misses the target. Choose another in sample, and test it out of sample."""
    now, rules = levels.now, levels.rules

    def lowest(enough: Callable[[Parts], bool]) -> Any:
        if rises:
            levels.search(enough)
        return levels.cheapest(enough)

    def reach() -> str:
        return f"up to {_shown(levels, max(levels.tried))}" if rises else "tried"

    reason = (
        f"Covers {scope.covers(now, 0)} in the {counted(int(scope.moved.sum()), 'portfolio')} that it moves."
    )
    check = f"Covers {scope.covers(now, 1)}."

    def unresolved(obstacle: str, early: str = "", late: str = "") -> Recommendation:
        return conclude(
            "unresolved", f"{reason} {early}".strip(), f"{check} {late}".strip(), obstacle=obstacle
        )

    def with_hindsight(obstacle: str, late: str = "") -> Recommendation:
        if (level := lowest(scope.met)) is None:
            return unresolved(obstacle, late=f"{late}No level {reach()} meets the target in both parts.")
        late += f"In hindsight {_shown(levels, level)} meets the target in both parts, but no days are left to test it."
        return replace(unresolved(obstacle, late=late), hindsight=level)

    if max(scope.gap(now, 0), scope.gap(now, 1)) < rules["review.minimum_removed"]:
        slight = unresolved(SLIGHT, late="The miss is no more than one market move can cause.")
        return replace(slight, hindsight=None if scope.met(now) else levels.cheapest(scope.met))
    if scope.gap(now, 0) < rules["review.minimum_removed"]:
        return with_hindsight("The miss begins out of sample")
    level = lowest(lambda parts: not scope.gap(parts, 0, rules["review.search.allowance_used"]))
    if level is None:
        level = lowest(lambda parts: not scope.gap(parts, 0))
    if level is None:
        return unresolved("No level meets the target", f"No level {reach()} meets the target.")
    new, shown, conclude = levels.tried[level], _shown(levels, level), partial(conclude, candidate=level)
    reason += f" {shown} covers {scope.covers(new, 0)}."
    check += f" {shown} covers {scope.covers(new, 1)}."
    even = [
        part.is_even_rise(rules["review.even_tolerance"], rules["review.minimum_removed"]) for part in new
    ]
    if not (even[0] or new[0].beats_even_rise):
        return unresolved(
            f"A level of {shown} does not beat a pro rata increase in sample", _against_even(new[0], False)
        )
    reason += f" {_against_even(new[0], even[0])}"
    if scope.gap(new, 1):
        return with_hindsight(
            f"A level of {shown} misses the target out of sample", "That misses the target. "
        )
    if new[1].own_deficiencies >= now[1].own_deficiencies:
        return unresolved(
            f"A level of {shown} is not confirmed out of sample",
            late="It removes no deficiency, so it is not confirmed.",
        )
    check += f" {_against_even(new[1], even[1])}"
    if not (even[1] or new[1].beats_even_rise):
        return unresolved(f"A level of {shown} does not beat a pro rata increase out of sample")
    return conclude("change", reason, check, level)


def _against_even(new: Score, is_even: bool) -> str:
    if is_even and not new.beats_even_rise:
        return "That is itself nearly a pro rata increase."
    what, own, even = (
        ("deficiencies", new.deficiencies, new.flat_deficiencies)
        if new.excess == new.flat_excess
        else ("excess", new.excess, new.flat_excess)
    )
    verb = "beats" if new.beats_even_rise else "does not beat"
    return f"That {verb} a pro rata increase ({what} {own:,} against {even:,})."
