"""Which rows of a blotter are repos, and which way each goes.

The seller in a repo gives collateral and must buy it back, so its unsettled position is long. That is the
opposite of a cash sale.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats
from ficcmodel.inputs.reading import words
from ficcmodel.inputs.reading.sheet import BadCell, shown
from ficcmodel.inputs.repo.trades import Trades
from ficcmodel.inputs.repo.vocabulary import GCF_CUSIPS, GIVES, TAKES, Wording, wording
from ficcmodel.inputs.schema import Column
from ficcmodel.inputs.tables.core import BOOKED_TYPES, SIDE, TRADE_TYPES
from ficcmodel.inputs.tables.repo import REVERSE_REPO

_TRADE_TYPE = Column("trade_type", "choice", "", choices=BOOKED_TYPES)
_REPO, _GCF, _CASH = (TRADE_TYPES.index(name) for name in ("repo", "gcf", "cash"))
_LONG_OR_SHORT = ("long", "short", "l")
OwnWords = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class _Cell:
    """`side` is 1 for a purchase or a long, and -1 for the opposite. `kind` indexes `TRADE_TYPES`."""

    repo: Wording | None = None
    side: int = 0
    is_holding: bool = False
    kind: int = -1
    fault: BadCell | None = None


def _read(text: str, column: str, header: str, own: OwnWords) -> _Cell:
    word = words.plain(text)
    text = own.get("trade_type", {}).get(word) or own.get("side", {}).get(word) or text
    if (repo := wording(text, header)) is not None:
        return _Cell(repo)
    faults = {}
    for choices in (SIDE, _TRADE_TYPE):
        try:
            choice = words.choice(text, choices, {})
        except BadCell as fault:
            faults[choices.name] = fault.detached()
            continue
        if choices is SIDE and choice:
            is_holding = words.plain(text) in _LONG_OR_SHORT or (
                word == "s" and "l" in words.plain(header)[:1]
            )
            return _Cell(side=1 if choice == "long" else -1, is_holding=is_holding)
        return _Cell(kind=TRADE_TYPES.index(choice) if choice else -1)
    return _Cell(fault=faults.get(column.removesuffix("_words")))


class _Said:
    """What all the columns of words say of each row."""

    def __init__(self, size: int) -> None:
        self.named, self.gcf, self.vague, self.gives, self.takes, self.as_repo = np.zeros((6, size), bool)
        self.dealt, self.held = np.zeros((2, size), np.int8)
        self.kind = np.full(size, -1, np.int8)

    def add(self, trades: Trades, column: str, header: str, own: OwnWords) -> None:
        texts = pd.Categorical(trades.frame[column])
        if not np.bincount(texts.codes + 1, minlength=len(texts.categories) + 1)[1:].all():
            texts = texts.remove_unused_categories()
        cells = list(map(partial(_read, column=column, header=header, own=own), texts.categories))
        repos = [cell.repo or Wording() for cell in cells]
        if any(repo.names_a_repo for repo in repos):  # so Buy and Sell in this column are outright trades
            cells = [replace(cell, kind=_CASH) if cell.side else cell for cell in cells]
        # Beside Reverse, Repo is a direction. The two trade types of this project leave `repo` its sign.
        opposed = column == "side_words" or any(
            repo.sign == TAKES and text != REVERSE_REPO
            for repo, text in zip(repos, texts.categories, strict=True)
        )
        # GCF Repo is a product's name, unless the column has GCF reverses too.
        gcf_opposed = column == "side_words" or any(repo.is_gcf and repo.sign == TAKES for repo in repos)
        for code, (cell, repo) in enumerate(zip(cells, repos, strict=True)):
            rows = texts.codes == code
            if cell.fault is not None:
                message = f"`{header}`: {shown(texts.categories[code])} {cell.fault.problem}."
                trades.refuse(rows, cell.fault.code, message, cell.fault.remedy)
            for flags, applies in (
                (self.named, repo.names_a_repo),
                (self.gcf, repo.is_gcf),
                (self.vague, repo.is_vague),
                (self.gives, repo.sign == GIVES),
                (self.takes, repo.sign == TAKES),
                (self.as_repo, repo.says_repo and opposed and (gcf_opposed or not repo.is_gcf)),
            ):
                if applies:
                    flags |= rows
            if cell.side:
                (self.held if cell.is_holding else self.dealt)[rows] = cell.side
            if cell.kind >= 0:
                self.kind[rows] = cell.kind


def settle_direction(trades: Trades, worded: Mapping[str, str], own: OwnWords) -> Flags:
    """Replace the `worded` columns by `trade_type` and the sign of `quantity`, and flag the repos.

    `worded` gives the file's header of each, and `own` a mapping file's words.
    """
    said = _Said(len(trades))
    for column, header in worded.items():
        said.add(trades, column, header, own)
    is_repo: Flags = said.named | (said.vague & (said.kind < 0))
    if trades.headers.are_a_blotters:
        has_terms = ~np.isnan(trades.numbers("repo_rate")) | ~np.isnat(trades.days("end_date"))
        has_terms |= trades.each("term", bool) | trades.each("end_date_words", bool)
        is_repo |= (said.kind < 0) & (has_terms | (not (has_terms | is_repo).any()))
    at_gcf = said.gcf | trades.each("security", GCF_CUSIPS.__contains__)
    kinds = np.where(is_repo, np.where(at_gcf, _GCF, _REPO), said.kind).astype(np.int8)

    quantity = trades.numbers("quantity")
    side = np.where(said.dealt != 0, said.dealt, said.held)
    problem = "A purchase or a long position has a negative quantity."
    trades.refuse(~is_repo & (side > 0) & (quantity < 0), "bad_value", problem, "Correct one of the two.")
    sign = np.where(is_repo, _repo_signs(trades, said, is_repo, quantity), side)
    if sign.any():
        trades.put("quantity", np.where(sign != 0, sign * np.abs(quantity), quantity))
    trades.frame = trades.frame.drop(columns=list(worded))
    trades.frame["trade_type"] = pd.Categorical.from_codes(kinds + 1, pd.Index(["", *TRADE_TYPES]))
    return is_repo


def _repo_signs(trades: Trades, said: _Said, is_repo: Flags, quantity: Floats) -> Floats:
    """The sign that words give each repo; 0 where its quantity keeps its own."""
    gives = is_repo & (said.gives | (said.dealt < 0) | (said.as_repo & ~said.takes))
    takes = is_repo & (said.takes | (said.dealt > 0))
    trades.refuse(
        gives & takes,
        "repo_direction",
        "One column makes this trade a repo and another a reverse.",
        "The seller in a repo gives collateral and borrows cash. Correct a column, or `ignore` it in --mapping.",
    )
    trades.refuse(
        is_repo & said.vague & ~gives & ~takes,
        "repo_direction",
        "Borrow or Lend may be said of the cash or of the collateral, which are opposite trades.",
        "Head the column `Cash Direction` or `Collateral Direction`, or write Repo and Reverse.",
    )
    for rows, name in ((gives, "repos"), (takes, "reverses")):
        if (quantity[rows] > 0).any():
            trades.refuse(
                rows & (quantity < 0),
                "repo_direction",
                f"This quantity is negative while other {name} are positive, so its direction is in doubt.",
                "Leave quantities unsigned, and book an unwind as a trade the other way.",
            )
    if (quantity[gives] <= 0).all():
        message = "Repos with a negative quantity are read by their words, as collateral given"
        trades.warn(gives & (quantity < 0) & (said.dealt == 0), "repo_direction", message)
    signed = is_repo & ~gives & ~takes
    if takes.any():
        message = "A `repo` with a negative quantity is read as a reverse, like the reverses beside it"
        trades.warn(
            signed & (quantity < 0), "repo_direction", message, "If it gives collateral, drop the sign."
        )
    if not (said.named | (said.held != 0) | (quantity < 0))[signed].any():
        message = "No column says Repo or Reverse, so positive amounts are read as repos, which borrow cash"
        trades.warn(signed, "repo_direction", message, "Add a `Direction` column.")
    return np.where(signed, said.held, gives.astype(float) - takes)
