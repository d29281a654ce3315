"""`report` and `verify`: report packs."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ficcmodel
from ficcmodel.base.errors import InputError
from ficcmodel.cli import options as o

if TYPE_CHECKING:
    import pandas as pd

_DIFFERENCES_SHOWN = 10


def _for_reports(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning, rich_help_panel="Single reports")


def _for_pack(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning, rich_help_panel="The pack")


@o.reads_files
def report(
    ctx: typer.Context,
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help="Reports or .ipynb files. Default: all reports that apply."),
    ] = None,
    data: o.DataOption = None,
    market: o.Market = None,
    division: o.Division = None,
    as_of: o.AsOf = None,
    start: o.Start = None,
    rules_as_of: o.RulesAsOf = None,
    params: o.Params = None,
    overrides: o.Set = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    out: Annotated[Path | None, _for_pack("--out", "DIR", "The pack. Default: reports/DATE-ID.")] = None,
    run: Annotated[str | None, _for_pack("--run", "FILE", "A run file, or `annual` or `monthly`.")] = None,
    title: Annotated[str | None, _for_pack("--title", "TEXT", "The title of the review.")] = None,
    owner: Annotated[str | None, _for_pack("--owner", "TEXT", "Who owns the review.")] = None,
    notebook: Annotated[
        list[Path] | None, _for_pack("--notebook", "FILE", "Add your own notebook. May be repeated.")
    ] = None,
    commentary: Annotated[
        Path | None, _for_pack("--commentary", "DIR", "A folder with NAME.md for any report.")
    ] = None,
    portfolio: Annotated[
        str | None, _for_reports("--portfolio", "NAME", "For the worked example. Default: the largest.")
    ] = None,
    series: Annotated[
        Path | None,
        _for_reports(
            "--series", "FILE", "Margin and P&L to backtest; --set backtest.horizon_days=N gives its span."
        ),
    ] = None,
    scenarios: Annotated[
        list[Path] | None, _for_reports("--scenarios", "FILE", "Your own stress scenarios. May be repeated.")
    ] = None,
    previous: Annotated[Path | None, _for_reports("--previous", "DIR", "The last validation's pack.")] = None,
    disclosures: Annotated[
        Path | None, _for_reports("--disclosures", "FILE", "The clearing house's published backtests.")
    ] = None,
    compare: Annotated[
        list[Path] | None, _for_reports("--compare", "FILE", "An overlay whose impact to report.")
    ] = None,
    compare_set: Annotated[
        list[str] | None, _for_reports("--compare-set", "NAME=VALUE", "A change whose impact to report.")
    ] = None,
    compare_rules_as_of: Annotated[
        str | None, _for_reports("--compare-rules-as-of", "DATE", "A rulebook whose impact to report.")
    ] = None,
    funding_rate: Annotated[
        str | None, _for_reports("--funding-rate", "RATE", "The yearly cost of funding margin, such as 4.5%.")
    ] = None,
    coverage: Annotated[
        str | None, _for_reports("--coverage", "LEVEL", "The confidence level of --series, such as 95%.")
    ] = None,
) -> None:
    """Build a pack of reports as HTML and PDF, with their tables and a manifest."""
    from ficcmodel.cli import display
    from ficcmodel.reporting.packs.request import Request, read_run_file

    asked: dict[str, Any] = {
        "title": title,
        "owner": owner,
        "notebooks": notebook,
        "commentary": commentary,
        "portfolio": portfolio,
        "series": series,
        "scenarios": scenarios,
        "previous": previous,
        "disclosures": disclosures,
        "compare": compare,
        "compare_overrides": compare_set,
        "compare_rules_as_of": compare_rules_as_of,
    }
    if funding_rate is not None:
        from ficcmodel.api.analyses.clearing_cost import funding_rate_of

        asked["options"] = {"funding_rate": funding_rate_of(funding_rate)}
    if coverage is not None:
        asked["options"] = asked.get("options", {}) | {"coverage": coverage}
    made = ficcmodel.report(
        names or None,
        data,
        market,
        out=out,
        run=(read_run_file(run) if run else Request()).updated(asked).model_dump(),
        start=start,
        jobs=jobs,
        scheduler=scheduler,
        command=["ficcmodel", *sys.argv[1:]],
        **o.settings(ctx),
    )
    for note in made.attrs["notes"]:
        print(note, file=sys.stderr)
    typer.echo(display.plain(made[["report", "verdict", "findings"]]))
    typer.echo(f"Pack {made.attrs['pack_id']}: {Path(made.attrs['folder']) / 'index.html'}")


def notebooks(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to copy them.", show_default=False)],
) -> None:
    """Copy the shipped notebooks, to edit and run. Files that are already there are kept."""
    from ficcmodel.api.notebook_copies import copy_notebooks

    copies = copy_notebooks(folder)
    for file in copies["file"][copies["status"] == "kept"]:
        print(f"info: Kept {file}, which differs from the shipped notebook.", file=sys.stderr)
    typer.echo(f"Copied {(copies['status'] == 'copied').sum()} of {len(copies)} notebooks to {folder}.")
    typer.echo(f"Open them in JupyterLab, or build one with: ficcmodel report {folder / 'backtest.ipynb'}")


def verify(
    pack: Annotated[Path, typer.Argument(metavar="DIR", help="A report pack.")],
    rerun: Annotated[
        bool, typer.Option("--rerun", help="Also recompute it from the recorded inputs and parameters.")
    ] = False,
    data: Annotated[Path | None, typer.Option(metavar="PATH", help="Where the data is now.")] = None,
    market: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the market folder is now.")
    ] = None,
    moved: Annotated[
        list[str] | None, typer.Option(metavar="OLD=NEW", help="Where another file or folder is now.")
    ] = None,
    format: o.OutputFormat = None,
    output: o.Output = None,
    jobs: o.Jobs = None,
) -> None:
    """Check a pack for altered, missing and extra files. Exits 1 if there is any problem."""
    from ficcmodel.cli import results

    if any("=" not in pair for pair in moved or ()):
        raise InputError("--moved takes OLD=NEW: the recorded path, and where it is now.")
    if output is not None and output.resolve().is_relative_to(pack.resolve()):
        raise InputError("--output must lie outside the pack, which it would otherwise alter.")
    places = dict(pair.partition("=")[::2] for pair in moved or ())
    problems = ficcmodel.verify(pack, rerun=rerun, data=data, market=market, moved=places, jobs=jobs)
    results.emit(problems, format, output, lambda frame: _problem_lines(frame, rerun))
    if len(problems):
        raise typer.Exit(1)


def _problem_lines(problems: "pd.DataFrame", rerun: bool) -> str:
    if problems.empty:
        return "The pack is intact" + (", and the rerun reproduces its figures.\n" if rerun else ".\n")
    lines = []
    for (kind, file), rows in problems.groupby(["kind", "file"], sort=False):
        lines.append(f"{kind}: {file}")
        for _, _, where, recorded, found in rows.head(_DIFFERENCES_SHOWN).itertuples(index=False):
            if where:
                lines.append(
                    f"  {where}" + (f": recorded {recorded}, now {found}" if recorded or found else "")
                )
        if len(rows) > _DIFFERENCES_SHOWN:
            lines.append(f"  and {len(rows) - _DIFFERENCES_SHOWN:,} more; --format csv lists them all")
    return "".join(char if char.isprintable() or char == "\n" else " " for char in "\n".join(lines)) + "\n"
