"""The options that commands share. Nothing heavy is imported here, so that `--help` is instant."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ficcmodel.base.errors import InputError
from ficcmodel.base.threads import allowing, cores

if TYPE_CHECKING:
    from ficcmodel.api.settings import Settings
    from ficcmodel.inputs.loading import ReadOptions


class Level(StrEnum):
    """What a row of a result is."""

    portfolio = "portfolio"
    account = "account"


class Format(StrEnum):
    """How results are written."""

    table = "table"
    csv = "csv"
    json = "json"


_READING = "Reading files"
_DATA_HELP = "A positions file or a folder of tables. Without it, the demo membership."

Data = Annotated[Path | None, typer.Argument(metavar="DATA", help=_DATA_HELP, show_default=False)]
DataOption = Annotated[Path | None, typer.Option("--data", metavar="DATA", help=_DATA_HELP)]
Market = Annotated[Path | None, typer.Option("--market", metavar="DIR", help="A folder of market data.")]
Division = Annotated[
    list[str] | None,
    typer.Option("--division", metavar="gsd|mbsd|nscc", help="Default: all that the data holds."),
]
AsOf = Annotated[
    str | None,
    typer.Option(
        "--as-of", metavar="DATE", help="Use no data after this day. Default: the last complete day."
    ),
]
Start = Annotated[str | None, typer.Option("--start", metavar="DATE", help="The first day of the period.")]
End = Annotated[str | None, typer.Option("--end", metavar="DATE", help="The last day of the period.")]
RulesAsOf = Annotated[
    str | None, typer.Option("--rules-as-of", metavar="DATE", help="Apply this day's rulebook to every day.")
]
Params = Annotated[
    list[Path] | None, typer.Option("--params", metavar="FILE", help="A parameter overlay. May be repeated.")
]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. May be repeated.")
]
By = Annotated[Level, typer.Option("--by", metavar="portfolio|account", help="What a row is.")]
OutputFormat = Annotated[
    Format | None,
    typer.Option("--format", help="Default: by the ending of --output, else the command's own."),
]
Output = Annotated[
    Path | None, typer.Option("--output", metavar="FILE", help="Write here, not to standard output.")
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Local cores to use. Default: all.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run long work on this Dask cluster.")
]

DateOrder = Annotated[
    str | None,
    typer.Option(
        "--date-order", metavar="mdy|dmy|ymd", help="How to read 01/02/2024.", rich_help_panel=_READING
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark.", rich_help_panel=_READING),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="Such as cp1252.", rich_help_panel=_READING)
]
RateUnit = Annotated[
    str | None,
    typer.Option(
        "--rate-unit", metavar="percent|fraction", help="The unit of coupons.", rich_help_panel=_READING
    ),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet to read.", rich_help_panel=_READING)
]
Mapping = Annotated[
    Path | None,
    typer.Option("--mapping", metavar="FILE", help="Your column names, in YAML.", rich_help_panel=_READING),
]
Securities = Annotated[
    Path | None,
    typer.Option("--securities", metavar="FILE", help="A security master.", rich_help_panel=_READING),
]


_READ_OPTIONS: dict[str, Any] = {
    "date_order": DateOrder,
    "decimal": Decimal,
    "encoding": Encoding,
    "rate_unit": RateUnit,
    "sheet": Sheet,
    "mapping": Mapping,
    "securities": Securities,
}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options. It takes `ctx` and gets them from `read_options` or `settings`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        _protect_inputs(arguments)
        with allowing(arguments.get("jobs", 1) or cores()):
            command(**{name: value for name, value in arguments.items() if name not in _READ_OPTIONS})

    added = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in _READ_OPTIONS.items()
    ]
    own = signature(command)
    with_reading.__signature__ = own.replace(parameters=[*own.parameters.values(), *added])  # type: ignore[attr-defined]
    with_reading.__annotations__ = command.__annotations__ | _READ_OPTIONS
    return with_reading


def _protect_inputs(arguments: dict[str, Any]) -> None:
    """Refuse an `--output` that would replace a file which the command reads."""
    output = arguments.get("output")
    if output is None or not output.is_file():
        return
    from ficcmodel.inputs.tables import TABLES

    output = output.resolve()
    named = [arguments.get(name) for name in ("data", "market", "series", "trades", "mapping", "securities")]
    paths = [Path(path).resolve() for path in (*named, *(arguments.get("params") or ())) if path]
    is_table = output.parent in paths and output.stem.lower() in TABLES
    market = arguments.get("market") or (arguments.get("data") and arguments["data"] / "market")
    if output in paths or is_table or (market and output.is_relative_to(market.resolve())):
        raise InputError(
            f"--output would replace {arguments['output']}, which is an input. Choose another name."
        )


def read_options(ctx: typer.Context) -> "ReadOptions":
    """The reading options of the running command."""
    from ficcmodel.inputs.loading import ReadOptions

    return ReadOptions(
        **{name: ctx.params[name] for name in _READ_OPTIONS if ctx.params.get(name) is not None}
    )


def settings(ctx: typer.Context) -> "Settings":
    """The running command's shared options, as the keywords of its Python call."""
    given = ctx.params
    return {
        "division": given.get("division"),
        "as_of": given.get("as_of"),
        "rules_as_of": given.get("rules_as_of"),
        "params": given.get("params") or (),
        "overrides": given.get("overrides") or (),
        "options": read_options(ctx),
    }
