"""The typefaces of the house style. All come with Python packages, so output is the same on any machine."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from threading import Lock

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

FAMILIES = ("Source Sans Pro", "DejaVu Sans")
_LOADING = Lock()  # a face holds one glyph at a time, and reports are typeset on several threads


def font_files() -> list[Path]:
    """The house face (regular and semibold first), then the fallback for symbols and other scripts."""
    house = Path(str(files("font_source_sans_pro"))) / "files"
    faces = [house / f"SourceSansPro-{face}.ttf" for face in ("Regular", "Semibold", "It", "Bold", "BoldIt")]
    return [*faces, Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"]


@cache
def _faces() -> dict[int, FT2Font]:
    """The face that prints each code point."""
    faces: dict[int, FT2Font] = {}
    for path in (font_files()[-1], font_files()[0]):
        font = FT2Font(str(path))
        font.set_size(100, 72)
        faces |= dict.fromkeys(font.get_charmap(), font)
    return faces


@cache
def _advance(character: str) -> float:
    """The width in ems of a character, or of its code if no face has it."""
    if (font := _faces().get(ord(character))) is None:
        return 4.0
    with _LOADING:
        return font.load_char(ord(character), flags=LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100


def width(text: str) -> float:
    """The width of `text` in ems."""
    return sum(map(_advance, text))


def printable(text: str) -> str:
    """`text` with each character that no bundled font has spelt as its code, such as `[U+4E2D]`."""
    if text.isascii():
        return text
    faces = _faces()
    return "".join(
        c if c.isascii() or (ord(c) in faces and not "\ue000" <= c <= "\uf8ff") else f"[U+{ord(c):04X}]"
        for c in text
    )
