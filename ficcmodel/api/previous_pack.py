"""What the monitoring report reads from an earlier pack, whichever release built it and whichever reports it holds."""

from datetime import date
from pathlib import Path

from pydantic import ValidationError

from ficcmodel.base.errors import InputError
from ficcmodel.parameters import Parameters
from ficcmodel.reporting.packs.manifest import MANIFEST, SEAL, Manifest, file_hash, read_manifest, seal_of
from ficcmodel.validation.findings.register import read_register
from ficcmodel.validation.monitoring.changes import FORMAT_VERSION, OpenFinding, Previous, Record

RECORD, REGISTER = "monitoring/monitoring.json", "validation/findings.json"


def read_previous(pack: Path) -> Previous:
    """Its dates, parameters and record. Its validation report's findings replace any that it carried forward."""
    manifest = read_manifest(pack)
    if manifest.get(SEAL) != seal_of(manifest):
        raise InputError(f"{pack / MANIFEST} has changed since its pack was built. Restore it.")
    try:
        dates = {name: date.fromisoformat(last) for name, (_, last) in manifest["periods"].items()}
        parameters = Parameters.from_dict(manifest["parameters"])
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(f"{pack / MANIFEST} is damaged: its periods or parameters cannot be read.") from None
    try:
        record = Record.model_validate_json(_content(pack, manifest, RECORD) or "{}")
    except ValidationError:
        raise InputError(f"{pack / RECORD} is not the record of a monitoring report.") from None
    if record.format_version > FORMAT_VERSION:
        raise InputError(
            f"{pack / RECORD} has format {record.format_version}, which needs a later ficcmodel."
        )
    if content := _content(pack, manifest, REGISTER):
        register = read_register(content, str(pack / REGISTER))
        divisions = dict.fromkeys(finding.division for finding in register.findings)
        found = [
            OpenFinding.model_validate(vars(own)) for name in divisions for own in register.leading(name)
        ]
        checks = {result.id: result.outcome for result in register.checks}
        record = record.model_copy(update={"findings": found, "validated": register.as_of, "checks": checks})
    return Previous(dates, parameters, record)


def _content(pack: Path, manifest: Manifest, name: str) -> bytes | None:
    """A file as its manifest recorded it; None if the pack never had it."""
    recorded, path = manifest["outputs"].get(name), pack / name
    if recorded is None:
        return None
    if not path.is_file() or file_hash(path) != recorded:
        raise InputError(f"{path} is missing, or has changed since its pack was built. Restore it.")
    return path.read_bytes()
