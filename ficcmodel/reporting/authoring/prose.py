"""Markdown templates whose values always stay text."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from functools import partial
from inspect import cleandoc
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined, Undefined

from ficcmodel.reporting.common import formats

# A value stands between two control characters, which `formats.text` removes from the value itself.
_VALUE = re.compile("\x01([^\x02]*)\x02")
_MASK = "\x03"
_BLANK = "\x04"
"""Marks a blank line of the template. Only these end a paragraph: a line whose condition is false does not."""
_SPAN = re.compile(
    r"(?P<escape>\\.)|(?P<code>`[^`\n]+`)"
    r"|(?P<math>\$\$.+?\$\$|\$(?=\S)(?:\\.|[^$\\\n]|\n(?!\n))+?(?<=\S)\$(?![\d\x03]))|" + _MASK,
    re.DOTALL,
)
_FALSE_LIST = re.compile(rf"^( *{_MASK})\.(?=\s|$)", re.MULTILINE)
"""A value that starts a line and ends a sentence, which Markdown would take for the number of a list item."""
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_TEX = {",": "{,}", "−": "-", "\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "} | {
    mark: "\\" + mark for mark in "$%#&_{}"
}


def _marked(value: Any) -> str:
    if isinstance(value, Undefined):
        return str(value)
    if formats.is_missing(value) or isinstance(value, float | np.floating):
        raise ValueError(f"Give {value!r} a format in the template, such as {{{{ value | money }}}}.")
    if isinstance(value, dt.date | np.datetime64):
        value = formats.day(value)
    elif isinstance(value, bool | np.bool_):
        value = "yes" if value else "no"
    elif isinstance(value, int | np.integer):
        value = formats.number(int(value), 0)
    elif not isinstance(value, str):
        raise ValueError(f"A {type(value).__name__} cannot stand in prose. For a list, use `| listing`.")
    return f"\x01{formats.text(value)}\x02"


_ENVIRONMENT = Environment(
    undefined=StrictUndefined, finalize=_marked, comment_start_string="<#--", comment_end_string="--#>"
)
_ENVIRONMENT.filters |= {
    name: partial(formats.show, style=name, missing="not available") for name in formats.FORMATS
} | {"listing": formats.listing, "counted": formats.counted}


def _for_pandoc(value: str) -> str:
    return _PUNCTUATION.sub(r"\\\g<0>", value)


def _for_jupyter(value: str) -> str:
    """JupyterLab looks for formulas after unescaping, so each dollar sign gets an element of its own."""
    return _PUNCTUATION.sub(lambda mark: f"&#{ord(mark[0])};", value).replace("&#36;", "<span>&#36;</span>")


def _escaped(marked: str, escape: Callable[[str], str]) -> str:
    values = iter(_VALUE.findall(marked))

    def fill(span: re.Match[str]) -> str:
        if span["math"]:
            return re.sub(_MASK, lambda _: "".join(_TEX.get(c, c) for c in next(values)), span[0])
        if span["code"]:
            return re.sub(_MASK, lambda _: next(values).replace("`", "'"), span[0])
        return re.sub(_MASK, lambda _: escape(next(values)), span[0])

    masked = _VALUE.sub(_MASK, marked)
    return _SPAN.sub(fill, _FALSE_LIST.sub(r"\1\\.", masked))


def render(template: str, values: Mapping[str, Any]) -> tuple[str, str]:
    """The Markdown of a Jinja template, escaped for the documents and for JupyterLab."""
    source = re.sub(r"(?m)^[ \t]*$", _BLANK, cleandoc(template))
    source = re.sub(r"(?m)^[ \t]*(\{%(?:(?!%\}).)*%\})[ \t]*\n", r"\1", source)
    lines = _ENVIRONMENT.from_string(source).render(values).split("\n")
    marked = "\n".join(line for line in lines if line.strip()).replace(_BLANK, "")
    return _escaped(marked, _for_pandoc), _escaped(marked, _for_jupyter)
