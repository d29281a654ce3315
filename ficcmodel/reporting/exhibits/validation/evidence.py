"""The findings of an earlier pack."""

from pathlib import Path

from ficcmodel.base.errors import InputError
from ficcmodel.reporting.packs.manifest import file_hash, read_manifest
from ficcmodel.validation.findings.register import (
    Register,
    read_register,
)

REGISTER = "findings.json"


def previous_register(pack: Path) -> Register:
    """The findings of an earlier pack, refused unless they are as its manifest recorded them."""
    name = f"validation/{REGISTER}"
    recorded, path = read_manifest(pack)["outputs"].get(name), pack.joinpath(name)
    if recorded is None:
        raise InputError(
            f"The previous pack {pack} has no validation report, so it has no findings to follow up."
        )
    if not path.is_file() or file_hash(path) != recorded:
        raise InputError(f"{path} is missing, or has changed since its pack was built. Restore it.")
    return read_register(path.read_bytes(), str(path))
