"""From a holdings file's cells to position rows, with the other rows set aside."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags
from ficcmodel.base.notes import Severity
from ficcmodel.base.threads import read_ahead
from ficcmodel.inputs.holdings import vocabulary as said
from ficcmodel.inputs.holdings.cells import Words
from ficcmodel.inputs.holdings.headers import FACES
from ficcmodel.inputs.holdings.layout import Layout
from ficcmodel.inputs.holdings.naming import name_rows
from ficcmodel.inputs.holdings.sections import OneTable
from ficcmodel.inputs.holdings.sifting import RowFilter
from ficcmodel.inputs.holdings.titles import own_date
from ficcmodel.inputs.log import MAX_ALIKE, Unreadable
from ficcmodel.inputs.reading.columns import Parsed
from ficcmodel.inputs.reading.rows import RowReader
from ficcmodel.inputs.reading.sheet import Batch, Cells, shown

_ONLY_COMPARED = ("market_value", "stated_price", "accrued", "multiplier")
_ITS_OWN_CURRENCY = ("currency", "ccy", "crncy", "curr", "currencycode", "currencyprimary", "curcd")
_FORM_13F = {"SH": "stock", "PRN": "corporate bond"}
"""That form lists only shares and, by principal amount, convertible bonds."""
_BONDS_OF = 1_000
_UNITS = (("value", "market_value"), ("quantity", "quantity"))


@dataclass(frozen=True)
class _Batch(Batch):
    cells: Mapping[int, Cells] = field(default_factory=dict)


@dataclass(kw_only=True)
class HoldingsRows(RowReader):
    """Reads `positions`. Rows that are left out go to `log.left_out`.

    Where the file has them, the rows also carry `type_words`, `other_ids`, `face`, `own_date`,
    `value_unit`, `quantity_unit` and `unit_open`, for the steps that follow.
    """

    layout: Layout
    stem: str
    one_table: OneTable | None = None

    def __iter__(self) -> Iterator[pd.DataFrame]:
        bound, dated = self.layout.found.bound, None
        for number, frame in enumerate(super().__iter__()):
            if number == 0 and (self.header.titles or "date" not in bound):
                dated = self._own_date(frame)
            extra: dict[str, Any] = {} if dated is None else {"own_date": dated}
            if "market_value" in bound:
                extra |= {
                    f"{n}_unit": bound[c].scale for n, c in _UNITS if c in bound and bound[c].scale != 1
                }
                extra |= {"unit_open": True} if self.layout.unit_open else {}
            yield frame.assign(**extra) if extra else frame

    def _own_date(self, frame: pd.DataFrame) -> np.datetime64 | None:
        has_dates = "date" in frame and bool(frame["date"].notna().any())
        try:
            found = own_date(
                self.header.titles, "" if has_dates else self.stem, self._order, self.label, self.log
            )
        except Unreadable:
            if has_dates:
                return None
            raise
        if found is None:
            return None
        day = np.datetime64(found[0], "s")
        if not has_dates:
            message = f"The positions are as of {found[0]}, the date in its {found[1]}, and held constant."
            self.log.add("info", "own_date", message, "", self.label)
            return day
        if frame["date"].nunique() == 1 and (other := frame["date"].max()) != day:
            message = f"Its title is dated {found[0]} and its rows {other:%Y-%m-%d}. The rows' date is used."
            self.log.add(
                "warning", "own_date", message, "Check that the column dates the positions.", self.label
            )
        return None

    def _batches(self) -> Iterator[Batch]:
        layout = self.layout
        wanted = {bound.position for bound in self.bound} | {at for at, _ in layout.skips}
        wanted |= {place.position for places in layout.roles.values() for place in places}
        if layout.is_export:  # where a total's label or a heading usually stands
            wanted |= {at for at in (0, 1) if at < len(self.header.names)}
        self._count = 0
        for batch in read_ahead(self.header.body(sorted(wanted))):
            if len(batch.rows):
                cells = dict(zip(sorted(wanted), batch.columns, strict=True))
                self._count += 1
                yield _Batch(batch.rows, [cells[b.position] for b in self.bound], batch.overlong, cells)

    def _complete(self, batch: Batch, parsed: dict[str, Parsed]) -> None:
        assert isinstance(batch, _Batch)
        self._one_quantity(parsed)
        naming = self._naming = name_rows(
            self.layout.roles, batch.cells, parsed, self.own_words.get("type", {})
        )
        named, first = naming.name.where(bool), parsed["security"]
        has_own = naming.identifier.where(bool)
        faults = [(rows & ~has_own, why) for rows, why in first.faults]
        parsed["security"] = Parsed(naming.name.categories(), ~named, faults)
        roles = self.layout.roles
        type_words = Words.joined([*naming.kinds, *self._hints(batch, parsed)], len(named))
        for name, words, is_there in (
            ("type", naming.type, "kind" in roles),
            ("type_words", type_words, any(type_words.texts)),
            ("description", naming.description, any(naming.description.texts)),
            ("other_ids", naming.other_ids, any(naming.other_ids.texts)),
        ):
            if is_there:  # none of these makes a row of an otherwise empty line
                parsed[name] = Parsed(words.categories(), np.ones(len(named), dtype=bool))

    def _hints(self, batch: _Batch, parsed: dict[str, Parsed]) -> list[Words]:
        """Further words on each row's type: from its symbol or name, its unit, and the file's title."""
        naming, size = self._naming, len(batch.rows)
        has_terms = ~parsed["maturity"].blank if "maturity" in parsed else np.zeros(size, dtype=bool)
        hints = [naming.uncleared.put(has_terms | naming.type.where(bool), "")] * any(naming.uncleared.texts)
        for place in self.layout.roles.get("unit", ()):
            if "prn" in place.word and not naming.kinds:
                hints.append(
                    Words.of(batch.cells[place.position]).each(lambda t: _FORM_13F.get(t.upper(), ""))
                )
        if self.header.titles and self.layout.is_export:
            hints.append(
                Words([f"title: {self.header.titles[0].replace('|', ' ')}"], Words.blank(size).codes)
            )
        return hints

    def _one_quantity(self, parsed: dict[str, Parsed]) -> None:
        """Take each row's quantity from the first column that gives one, and refuse rivals that disagree."""
        bound = self.layout.found.bound
        plain = [name for name in bound if name.startswith("face_")]
        names = plain + [name for name in FACES if name in bound]
        if not names or "quantity" not in parsed:
            return
        quantity, scale = parsed["quantity"], bound["quantity"].scale
        chosen = np.full(len(quantity.blank), np.nan)
        for name in names:
            other = parsed[name].values * (bound[name].scale / scale)
            if name in plain[1:]:
                both = (np.nan_to_num(chosen) != 0) & (np.nan_to_num(other) != 0)
                is_count = both & np.isclose(np.abs(other), np.abs(chosen) * _BONDS_OF, rtol=1e-9)
                chosen = np.where(is_count, np.copysign(other, chosen), chosen)
                self._rivals(quantity, both & ~np.isclose(np.abs(other), np.abs(chosen), rtol=1e-6), name)
            chosen = np.where((np.nan_to_num(chosen) == 0) & ~np.isnan(other), other, chosen)
            if plain and name == plain[-1]:
                parsed["face"] = Parsed(chosen * scale, np.isnan(chosen))
        quantity.values, quantity.blank = chosen, np.isnan(chosen)

    def _rivals(self, quantity: Parsed, differ: Flags, name: str) -> None:
        bound = self.layout.found.bound
        first, second = (self.header.names[bound[n].position].strip() for n in ("quantity", name))
        remedy = "Remove one, or choose in a --mapping file."
        if first.lower() != "quantity":
            problem = (
                f"is not the row's {second!r}, and columns {first!r} and {second!r} could each be `quantity`"
            )
            quantity.refuse(differ, problem, remedy, "two_columns")
        elif differ.any():
            message = f"Column {second!r} differs from {first!r}, which is used."
            self.log.add("warning", "unused_column", message, remedy, self.label)

    def _sound_rows(self, batch: Batch, parsed: dict[str, Parsed], aside: Flags | None = None) -> Flags:
        assert isinstance(batch, _Batch)
        sieve = RowFilter(self.layout, batch.cells, parsed, self._naming)
        unreadable = {name: parsed[name].faults for name in _ONLY_COMPARED if name in parsed}
        for name, faults in unreadable.items():
            for rows, _ in faults:
                parsed[name].values, parsed[name].blank = (
                    np.where(rows, np.nan, parsed[name].values),
                    parsed[name].blank | rows,
                )
            parsed[name].faults = []
        sieve.value = sieve.numbers("market_value")
        if self.one_table is not None:
            self.one_table.refuse_headers(batch.rows[np.isnan(sieve.quantity) & np.isnan(sieve.value)])
        sieve.sift()
        keep = super()._sound_rows(batch, parsed, sieve.taken | sieve.text_only)
        for name, faults in unreadable.items():
            for rows, why in faults:
                for at in np.flatnonzero(rows & keep)[:1]:
                    message = (
                        f"A cell of {self._header_of(name)!r} {why(int(at)).problem}, and is not compared."
                    )
                    self.log.add(
                        "warning", "not_compared", message, why(int(at)).remedy, self.label, batch.rows[at]
                    )
        self._note_rows(batch, sieve, keep)
        if sieve.taken.any():
            self._set_aside(batch, sieve)
        if "market_value" in parsed and "currency" in self.layout.roles:  # a Treasury in a foreign account
            is_foreign = sieve.currency.where(said.is_foreign) & keep
            for name in parsed.keys() & {"market_value", "stated_price"}:
                parsed[name].values = np.where(is_foreign, np.nan, parsed[name].values)
        for name in [name for name in parsed if name.startswith("face_")]:
            del parsed[name]
        return keep

    def _header_of(self, name: str) -> str:
        return self.header.names[self.layout.found.bound[name].position].strip()

    def _note_rows(self, batch: Batch, sieve: RowFilter, keep: Flags) -> None:
        def add(severity: Severity, code: str, message: str, remedy: str, at: int) -> None:
            self.log.add(severity, code, message, remedy, self.label, batch.rows[at])

        for at in map(int, np.flatnonzero(sieve.text_only)):
            text = sieve.texts(at)[0]
            is_named = (
                "identifier" not in self.layout.roles and bool(self._naming.name[at]) and keep[at:].any()
            )
            message = f"{shown(text)} has no amounts, and is taken for a heading or a remark."
            add("warning" if is_named else "info", "skipped_row", message, "", at)
            if (
                said.heads_shorts(text)
                and len(below := np.flatnonzero(keep[at:]))
                and sieve.quantity[at + below[0]] > 0
            ):
                message = (
                    f"The heading {shown(text)} says that rows are short, but their quantities are positive."
                )
                add("error", "two_columns", message, "Make them negative, or add a `side` column.", at)
        for at in np.flatnonzero(sieve.lots_differ & keep)[: MAX_ALIKE + 1]:
            message = f"The lots of {self._naming.name[at]} do not add up to its summary row, which is used."
            add("warning", "lots_differ", message, "Check the export.", at)
        for at in np.flatnonzero(sieve.taken_for_groups)[: MAX_ALIKE + 1]:
            message = (
                f"{shown(self._naming.name[at])} has no identifier, and is taken for the total of its group."
            )
            add("warning", "skipped_row", message, "If it is a position, give its identifier.", at)
        accounts = [
            at for at, label in sieve.label.items() if re.fullmatch("(?i)(account|positions) total", label)
        ]
        if len(accounts) > 1 and "portfolio" not in sieve.parsed:
            message = (
                f"The file has totals for {len(accounts)} accounts, and all are netted as one portfolio."
            )
            add(
                "warning",
                "accounts_netted",
                message,
                "Add a `portfolio` column to keep them apart.",
                accounts[0],
            )
        odd = sieve.currency.where(lambda text: not (said.is_dollars(text) or said.is_foreign(text))) & keep
        for at in np.flatnonzero(odd)[:1]:
            message = f"The currency {shown(sieve.currency[at])} is not known."
            add("error", "bad_value", message, "Write USD, or skip such rows in a --mapping file.", at)
        is_principal = sieve.words("unit").where(lambda text: text.upper() in ("PRN", "PA"))
        for at in np.flatnonzero(
            is_principal & keep & self._naming.type.where(("equity", "etf").__contains__)
        )[:MAX_ALIKE]:
            message = f"{self._naming.name[at]} is typed as shares, but its quantity is marked as a principal amount."
            add("error", "conflict", message, "Correct its type.", at)

    def _set_aside(self, batch: Batch, sieve: RowFilter) -> None:
        at, naming, parsed = np.flatnonzero(sieve.taken).tolist(), self._naming, sieve.parsed
        if self._count == 1 and sieve.label and next(iter(self._later_batches()), None) is None:
            sieve.compare_totals()
        columns: dict[str, Any] = {
            name: np.asarray(parsed[name].values[at]) for name in ("date", "portfolio") if name in parsed
        }
        names = [sieve.label.get(row) or naming.name[row] for row in at]
        sums = np.array([sieve.summed.get(row, (np.nan, 0)) for row in at])
        bound, value = self.layout.found.bound, sieve.value[at]
        rows = pd.DataFrame(
            {
                "portfolio": self.stem,
                **columns,
                "security": names,
                "description": [naming.description[row] for row in at],
                "reason": [sieve.reason[row] for row in at],
                "quantity": sieve.quantity[at],
                "stated_value": np.where(sieve.quantity[at] < 0, -np.abs(value), value),
                "currency": [sieve.currency[row].upper() if self._values_are_local() else "" for row in at],
                "file": self.label,
                "row": batch.rows[at],
                "summed": sums[:, 0],
                "counted": sums[:, 1],
                "unit": bound["market_value"].scale if "market_value" in bound else 1.0,
                "is_mixed": sieve.currency.where(said.is_foreign).any() and self._values_are_local(),
            }
        )
        self.log.left_out.append(rows)

    def _later_batches(self) -> Iterator[Batch]:
        batches = self.header.body([self.bound[0].position])
        next(batches, None)
        return batches

    def _values_are_local(self) -> bool:
        """Whether each row's value is in the row's own currency, and not converted to dollars."""
        roles = self.layout.roles
        value = self._header_of("market_value").lower() if "market_value" in roles else "local"
        if re.search(r"usd|\$|base|currency.value", value) or "currency" not in roles:
            return False
        return "local" in value or roles["currency"][0].word in _ITS_OWN_CURRENCY
