"""Building a report pack."""

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.inputs.quality.history import short_of_as_of
from ficcmodel.parameters import Parameters
from ficcmodel.reporting.authoring.appendices import changed_parameters
from ficcmodel.reporting.authoring.notice import basis
from ficcmodel.reporting.authoring.session import periods, plain, study_of
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.packs import catalog, provenance
from ficcmodel.reporting.packs.embedded import embed
from ficcmodel.reporting.packs.execute import produce
from ficcmodel.reporting.packs.manifest import (
    MANIFEST,
    Manifest,
    code_record,
    data_hash,
    dependency_versions,
    file_hash,
    write_manifest,
)
from ficcmodel.reporting.packs.portable import portable, unread_files
from ficcmodel.reporting.packs.publishing import publishing
from ficcmodel.reporting.packs.request import Request
from ficcmodel.reporting.typesetting.index import write_index
from ficcmodel.reporting.typesetting.render import (
    Cover,
    DocumentControl,
    Typeset,
    write_appendix,
    write_documents,
)
from ficcmodel.validation.study import Study

COMMENTARY = "commentary"
_ID_LENGTH = 12
_CHANGES_LISTED = 6


@dataclass(frozen=True)
class Pack:
    """A finished pack. `warnings` are of an as-of date not reached, its notebooks' own, and flaws in prose."""

    folder: Path
    manifest: Manifest
    warnings: tuple[str, ...]


def build_pack(
    request: Request,
    out: Path | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    command: Sequence[str] = (),
    parameters: Parameters | None = None,
    embedded: Collection[str] = (),
) -> Pack:
    """Build the pack in `out`, or in `reports/<as-of date>-<pack id>`.

    `parameters` stands in for the shipped ones with the request's overlays and overrides.
    `embedded` names the roles, such as `data`, whose inputs are copied into the pack.
    """
    created = provenance.created()
    entries = catalog.choose(request.reports, map(Path, request.notebooks))
    _require_takers(request, entries)
    if out is not None and request.previous and Path(request.previous).resolve() == out.resolve():
        raise InputError(f"--out would replace {out}, the previous pack that this one cites. Choose another.")
    commentary = _commentary(request, out, [entry.name for entry in entries])
    study = portable(study_of(request.cell, parameters=parameters, jobs=jobs, scheduler=scheduler), request)
    spans = plain(periods(study))
    if not spans:
        raise InputError("The data holds neither positions nor a margin series to report on.")
    as_of = max(last for _, last in spans.values())
    basis_of_id = {
        "code": code_record(),
        "periods": spans,
        "inputs": provenance.input_records(request, study),
        "unread": unread_files(study),
        "notebooks": {entry.name: data_hash(entry.notebook) for entry in entries},
        "commentary": commentary,
        "seeds": provenance.seeds(request, study, as_of),
        "parameters": study.parameters.to_dict(),
        "shipped_values": provenance.shipped_values(study),
        "settings_files": provenance.settings_files(),
    }
    placeless = request.relocated(lambda _: "").model_dump(exclude={"commentary", "reports"})
    pack_id = data_hash([basis_of_id, placeless])[:_ID_LENGTH]
    imprint = DocumentControl(
        pack_id, created, basis(study), request.control, spans, *_in_words(study, basis_of_id)
    )
    out = Path("reports") / f"{as_of}-{pack_id}" if out is None else out
    applicable = [entry.name for entry in entries if not entry.unmet(study, request.cell)]
    names = [f"{name}.{ending}" for name in applicable for ending in ("html", "pdf", "ipynb", "xlsx")]
    appendix = _appendix_name([entry for entry in entries if entry.name in applicable])
    names += [f"{appendix}.{ending}" for ending in ("html", "pdf") if appendix]
    written: dict[str, Typeset] = {}
    with publishing(out, [MANIFEST, "index.html", *names]) as folder:
        request = embed(request, embedded, folder, out)

        def typeset(entry: catalog.Entry, notebook: NotebookNode) -> list[str]:
            cover = Cover(entry.name, entry.title, entry.description, formats.text(entry.origin), entry.brief)
            said = commentary.get(entry.name, "")
            written[entry.name] = write_documents(cover, notebook, imprint, said, folder, appendix)
            return written[entry.name].problems

        produced = produce(entries, request.cell, study, pack_id, folder, typeset)
        if not produced.reports:
            why = " ".join(f"{report['name']}: {report['reason']}" for report in produced.skipped)
            raise InputError(f"No report applies, so no pack was written. {why}".strip())
        ordered = [written[report["name"]] for report in produced.reports]
        parts = [own.parts for own in ordered if own.parts]
        if appendix and not write_appendix(appendix, parts, imprint, folder):
            appendix = None
        write_index(folder, imprint, produced.reports, produced.skipped, ordered[0].blocks, appendix)
        manifest = write_manifest(
            folder,
            {
                "pack_id": pack_id,
                "created": created.isoformat(),
                "command": list(command),
                "notice": imprint.notice,
                "synthetic": {
                    "market": study.inputs.market.synthetic,
                    "positions": study.inputs.synthetic_positions,
                },
                "request": request.model_dump(),
                "working_folder": _working_folder(out),
                "dependencies": dependency_versions(),
                "reports": produced.reports,
                "skipped": produced.skipped,
                "commentary_files": _commentary_files(out),
                **basis_of_id,
            },
        )
    stale = [str(note) for name in study.divisions for note in short_of_as_of(study.inputs, name)]
    return Pack(out, manifest, (*stale, *produced.warnings))


def _appendix_name(entries: Sequence[catalog.Entry]) -> str | None:
    """The name of the pack's appendix, or None if a lone report holds its own."""
    if len(entries) < 2 and not any(entry.brief for entry in entries):
        return None
    return "pack.appendix" if any(entry.name == "appendix" for entry in entries) else "appendix"


def _require_takers(request: Request, entries: Sequence[catalog.Entry]) -> None:
    """An option that no notebook declares is a slip, and would silently do nothing."""
    declared = {name for entry in entries for name in entry.options}
    for name in request.options.keys() - declared:
        raise InputError(f"No notebook of this pack takes the option {name!r}.{suggestion(name, declared)}")


def _commentary(request: Request, out: Path | None, names: Sequence[str]) -> dict[str, str]:
    """The Markdown for each report, from the folder asked for or else the pack's own `commentary/`."""
    if request.commentary is not None and not Path(request.commentary).is_dir():
        raise InputError(f"{request.commentary} is not a folder of commentary files, such as backtest.md.")
    folder = Path(request.commentary) if request.commentary else out / COMMENTARY if out else None
    texts = {}
    for path in sorted(folder.glob("*.md")) if folder else ():
        if path.stem in names:
            texts[path.stem] = _read_text(path)
        elif path.stem not in (known := [*names, *catalog.shipped_names(), "README"]):
            raise InputError(f"{path} is named after no report.{suggestion(path.stem, known)}")
    return texts


def _read_text(path: Path) -> str:
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot read {path} as UTF-8 text: {error}.") from None
    return "\n".join(formats.text(line.expandtabs(4)) for line in text.splitlines())


def _commentary_files(out: Path) -> dict[str, str]:
    """The user's commentary inside the pack's folder, which is checked by `verify` but never replaced."""
    return {f"{COMMENTARY}/{path.name}": file_hash(path) for path in sorted((out / COMMENTARY).glob("*.md"))}


def _working_folder(out: Path) -> dict[str, str]:
    """Where relative paths start, and where the pack is, in case it moves together with its inputs."""
    places = {"absolute": str(Path.cwd()), "pack": str(out.resolve())}
    with suppress(ValueError):  # another drive, on Windows
        places["from_pack"] = Path(os.path.relpath(Path.cwd(), out.resolve())).as_posix()
    return places


def _in_words(study: Study, record: Mapping[str, Any]) -> tuple[str, str, str]:
    """The rulebook, the parameters changed and the inputs, for document control."""
    each_day = "The rules in force on each day, unless the text says otherwise"
    parameters = study.parameters
    pin, changed = parameters.rules_as_of, changed_parameters(parameters)
    rulebook = f"That of {formats.day(pin)}, applied to every day" if pin else each_day
    if not study.inputs.books:
        rulebook = "None: the margin is as supplied"
    day = max(last for _, last in record["periods"].values())
    changes = [f"{name} = {parameters.show(name, day)}" for name in changed[:_CHANGES_LISTED]]
    changes += [f"and {len(changed) - _CHANGES_LISTED} more"] * (len(changed) > _CHANGES_LISTED)
    files = len(record["inputs"])
    inputs = (
        f"{formats.counted(files, 'file')}, each recorded in the pack’s manifest"
        if files
        else "The synthetic demo"
    )
    return rulebook, "; ".join(changes) or "None", inputs
