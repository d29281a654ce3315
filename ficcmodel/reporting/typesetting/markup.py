"""Markdown to HTML (with MathML) and to Typst, in one run of pandoc for a whole report."""

import json
import re
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pypandoc

from ficcmodel.base.errors import InputError

TEMPLATES = Path(__file__).with_name("templates")


def _pandoc() -> str:
    """The pandoc that came with the package, in preference to any other on the machine."""
    shipped = [path for path in Path(pypandoc.__file__).parent.glob("files/pandoc*") if path.stem == "pandoc"]
    return str(shipped[0] if shipped else pypandoc.get_pandoc_path())


def _without_false_lists(chunk: str) -> str:
    """A wrapped line that starts `3. ` goes on with its sentence, as it does in JupyterLab."""
    paragraphs = re.split(r"(\n\s*\n)", chunk)
    return "".join(
        text
        if re.search(r"\A\s*\d+\. |^\s*1\. |\$\$|```", text, re.MULTILINE)
        else re.sub(r"(\n *\d+)\. ", r"\1\\. ", text)
        for text in paragraphs
    )


def convert(
    chunks: Sequence[str], links: Mapping[str, str], elsewhere: Mapping[str, str] | None = None
) -> tuple[list[list[dict[str, Any]]], list[str]]:
    """Each chunk as pieces with `text`, `html`, `typst` and, for a heading, `level`; and any problems.

    `links` gives the words, such as `Table 3`, of each anchor, such as `table-coverage`, and `elsewhere` those of
    anchors in another document.
    """
    chunks = [_without_false_lists(chunk) for chunk in chunks]
    asked = {"chunks": chunks, "links": links, "elsewhere": elsewhere or {}}
    job = json.dumps(asked, ensure_ascii=False).encode(errors="replace")
    command = [_pandoc(), "lua", str(TEMPLATES / "convert.lua")]
    done = subprocess.run(command, input=job, capture_output=True, check=False)
    complaints = done.stderr.decode(errors="replace").strip()
    if done.returncode:
        raise InputError(f"pandoc could not convert the prose: {complaints}")
    result = json.loads(done.stdout)
    converted = [list(pieces) for pieces in result["chunks"]]
    unset = [p["text"][:80] for pieces in converted for p in pieces if '<span class="math' in p["html"]]
    return converted, [*result["problems"], *(f"A formula could not be typeset in: {text}" for text in unset)]
