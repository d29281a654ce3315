"""Risk drivers, named episodes and hypothetical scenarios, as shipped and as users extend them."""

import datetime as dt
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from ficcmodel.base.bundled import bundled
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.parameters import units

Kind = Literal["rate", "inflation", "agency_spread", "mortgage_basis", "volatility", "price"]
Direction = Literal["up", "down"]
Source = str | Path | Mapping[str, Any]
"""A scenario file, or a dict laid out as one."""
KIND_NAMES = {
    "rate": "Treasury yields",
    "inflation": "breakeven inflation",
    "agency_spread": "agency spreads",
    "mortgage_basis": "the mortgage basis",
    "coupon_basis": "the coupon basis",
    "volatility": "rate volatility",
    "price": "stock prices",
}


def _size(raw: Any) -> Any:
    """A bare 50 could be basis points or percent, so a shock must carry its unit."""
    size = units.parse(raw, "fraction")
    if size and not str(raw).strip().lower().endswith(("%", "bp", "bps")):
        raise ValueError(f"give the unit of {raw}, as in 50bp or -20%")
    return size


def _by_tenor(raw: Any) -> Any:
    """One size is the same at every tenor."""
    if not isinstance(raw, dict):
        return {0.0: raw}
    return {str(tenor).lower().removesuffix("y"): size for tenor, size in raw.items()}


_Size = Annotated[float, BeforeValidator(_size)]
_Curve = Annotated[dict[float, _Size], Field(min_length=1), BeforeValidator(_by_tenor)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)


class _Named(_Strict):
    name: str = Field(min_length=1)
    title: str = ""

    @property
    def label(self) -> str:
        """The title, or else the name."""
        return self.title or self.name


class Driver(_Named):
    """A weighted sum of one kind's factors by tenor, or a statistic across them."""

    kind: Kind
    tenors: dict[float, float] = {}
    statistic: Literal["median", "max", "min"] = "median"
    directions: tuple[Direction, ...] = ("up", "down")


class Episode(_Named):
    """A span of history, and the drivers whose largest moves in it become scenarios."""

    start: dt.date
    end: dt.date
    drivers: tuple[str, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError("the end is before the start")
        return self


class Hypothetical(_Named):
    """`shocks` by kind of factor, then `factors` by name; or a `gap` in each family's largest stock.

    `reason` says why the size was chosen.
    """

    reason: str = ""
    shocks: dict[Kind, _Curve] = {}
    factors: dict[str, _Size] = {}
    gap: _Size | None = None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if bool(self.gap) == bool(self.shocks or self.factors):
            raise ValueError("give either `gap`, or `shocks` and `factors`")
        if any(len(curve) > 1 for kind, curve in self.shocks.items() if kind not in ("rate", "inflation")):
            raise ValueError("only rate and inflation shocks have tenors")
        if min([self.gap or 0, *self.shocks.get("price", {}).values(), *self.factors.values()]) < -1:
            raise ValueError("nothing can fall by more than 100%")
        return self


class Library(_Strict):
    """The content of one scenario file, or of several merged."""

    drivers: tuple[Driver, ...] = ()
    episodes: tuple[Episode, ...] = ()
    hypothetical: tuple[Hypothetical, ...] = ()


def load_library(files: Source | Iterable[Source] = ()) -> Library:
    """The shipped scenarios and those in `files`. A later entry replaces an earlier one of the same name."""
    files = [files] if isinstance(files, str | Path | Mapping) else files
    merged: dict[str, dict[str, Any]] = {section: {} for section in Library.model_fields}
    for source in [*sorted((bundled("params") / "scenarios").glob("*.yaml")), *files]:
        path = "The scenarios given" if isinstance(source, Mapping) else str(Path(source))
        library = _read(source, path)
        for section, entries in merged.items():
            names = [entry.name for entry in getattr(library, section)]
            if twice := sorted({name for name in names if names.count(name) > 1}):
                raise InputError(f"{path}: two entries of `{section}` are named {twice[0]!r}.")
            entries.update(zip(names, getattr(library, section), strict=True))
        for episode in library.episodes:
            if unknown := [name for name in episode.drivers if name not in merged["drivers"]]:
                hint = suggestion(unknown[0], merged["drivers"])
                raise InputError(
                    f"{path}: episode {episode.name} names no known driver: {unknown[0]!r}.{hint}"
                )
    return Library(**{section: tuple(entries.values()) for section, entries in merged.items()})


def _read(source: Source, path: str) -> Library:
    try:
        content = dict(source) if isinstance(source, Mapping) else read_yaml(Path(source))
        if not isinstance(content, dict):
            raise InputError(
                f"{path}: a scenario file needs a section `episodes`, `hypothetical` or `drivers`."
            )
        return Library.model_validate(content)
    except ValidationError as error:
        problems = "; ".join(
            " > ".join(
                f"entry {part + 1}" if type(part) is int else str(part)
                for part in found["loc"]
                if part != "0.0"
            )
            + f": {found['msg'].removeprefix('Value error, ')}"
            for found in error.errors()
        )
        raise InputError(f"{path}: {problems}.") from None
