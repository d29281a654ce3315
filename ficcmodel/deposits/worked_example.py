"""An explanation as a statement of numbered lines, short enough to print and to add up by hand."""

import heapq
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.wording import day, dollars, listing, number
from ficcmodel.engine.explanation import Step
from ficcmodel.parameters import Parameters, units

MOST_LINES = 30
_MOST_PARTS = 3
_ISO_DATE = re.compile(r"(?<= )\d{4}-\d\d-\d\d(?![\w-])")


def statement(tree: Step, volatility: str, parameters: Parameters, on: np.datetime64) -> pd.DataFrame:
    """One row a line, each subtotal after the lines that give it. Steps of no amount are left out.

    The largest step titled `volatility` is worked first, as the `part` of that name, and is carried into the part
    `deposit`. Charges are opened before their buckets, and larger before smaller, while `MOST_LINES` allows.

    Columns: `part`, `line`, `step`, `value` in dollars, `how`, `subtotal`, `uses` (the lines that a subtotal is the
    sum or the highest of), and `inputs`: in words, the figures behind a line that is no subtotal.
    """
    titled = [step for _, step in tree.walk() if step.label == volatility and step.combine != "inputs"]
    main = max(titled, key=lambda step: step.value, default=None)
    opened = _opened(tree, {id(step) for step in titled if step is not main})
    rows: list[dict[str, Any]] = []
    carried: dict[int, int] = {}

    def add(step: Step, part: str) -> int:
        uses, how, inputs = list[int](), [step.formula, step.note], ""
        if id(step) in carried:
            how = [f"From line {carried[id(step)]}"]
        elif id(step) in opened:
            uses = [add(child, part) for child in _parts(step)]
            for line, child in zip(uses, _parts(step), strict=True):
                own = rows[line - 1]
                if child.label == "Rounding":
                    own["how"] = "The lines above are each rounded to the cent"
                elif "that scenario" in own["how"]:
                    own["how"] = own["how"].replace("that scenario", f"the scenario of line {len(rows) + 1}")
                elif step.combine == "sum" and step.rule and not child.rule and not own["subtotal"]:
                    own["how"] = f"{step.label}: {_mid_sentence(own['how'])}".removesuffix(": ")
            how = [_combined(step, uses), "" if step.combine == "max" else step.note]
        else:
            inputs = _inputs(step, parameters, on)
        row = {"part": part, "line": len(rows) + 1, "step": _prose(step.label), "value": step.value}
        words = ". ".join(
            text if re.match(r"\w+\(", text) else text[0].upper() + text[1:] for text in how if text
        )
        rows.append(
            row | {"how": _prose(words), "subtotal": bool(uses), "uses": uses, "inputs": _prose(inputs)}
        )
        return len(rows)

    if main is not None and id(main) in opened:
        carried[id(main)] = add(main, "volatility")
    add(tree, "deposit")
    return pd.DataFrame(rows)


def _parts(step: Step) -> list[Step]:
    return [child for child in step.children if child.value]


def _opened(tree: Step, closed: set[int]) -> set[int]:
    """The identities of the steps whose parts get lines of their own."""
    order, opened, lines = count(), set[int](), 2
    queue = [(False, 0.0, next(order), tree)]
    while queue:
        *_, step = heapq.heappop(queue)
        parts = _parts(step)
        if step.combine == "inputs" or not parts or id(step) in closed:
            continue
        if step is tree or lines + len(parts) <= MOST_LINES:
            opened.add(id(step))
            lines += len(parts)
            for part in parts:
                buckets = part.combine == "sum" and not any(child.rule for child in part.children)
                if not buckets or len(_parts(part)) > 1:
                    heapq.heappush(queue, (buckets, -abs(part.value), next(order), part))
    return opened


def _combined(step: Step, lines: list[int]) -> str:
    if len(lines) == 1:
        return f"Line {lines[0]}" + "; the other terms are nil" * (len(step.children) > 1)
    if step.combine == "max":
        return f"The {'higher' if len(lines) == 2 else 'highest'} of lines {listing(map(str, lines))}"
    if len(lines) > 2 and lines[-1] - lines[0] == len(lines) - 1:
        return f"The sum of lines {lines[0]} to {lines[-1]}"
    return f"The sum of lines {listing(map(str, lines))}"


def _inputs(step: Step, parameters: Parameters, on: np.datetime64) -> str:
    parts = [part for part in _parts(step) if part.label != "Rounding"]
    if parts and step.combine == "inputs" and parts[0].combine == "sum" and not parts[0].rule:
        rest = [f"{part.label}: {_figure(part)}" for part in parts[1:]]
        return "; ".join([_inputs(parts[0], parameters, on), *rest])
    others: list[Step] = []
    if step.combine == "sum" and len(parts) > _MOST_PARTS + 1:
        parts = sorted(parts, key=lambda part: -abs(part.value))
        parts, others = parts[:_MOST_PARTS], parts[_MOST_PARTS:]
    said = [f"{part.label}: {''.join(_worked(part, parameters, on))}" for part in parts]
    if others:
        said.append(f"{len(others)} others: {dollars(sum(part.value for part in others))}")
    if len(parts) == 1 and not parts[0].parameters and (rate := _rate(step, parameters, on)):
        said.append(f"Rate: {rate}")
    return "; ".join(said)


def _worked(step: Step, parameters: Parameters, on: np.datetime64) -> Iterator[str]:
    """A part's figure, with the product that gives it or the rate that applies to it."""
    yield _figure(step)
    if [child.unit for child in step.children] == ["dollars", "fraction"]:
        yield f" ({' × '.join(map(_figure, step.children))})"
    elif step.children and step.combine == "inputs" and not step.rule:
        figures = (f"{_mid_sentence(part.label)} {_figure(part)}" for part in _parts(step))
        yield f" (from {listing(figures)})"
    elif step.unit == "dollars" and not step.children and (rate := _rate(step, parameters, on)):
        yield f" at {rate}"


def _mid_sentence(label: str) -> str:
    """Without its first capital, unless it starts with a name or an abbreviation."""
    return label[0].lower() + label[1:] if re.match(r"(?!Treasury)[A-Z][a-z]+\b", label) else label


def _rate(step: Step, parameters: Parameters, on: np.datetime64) -> str:
    """The step's rate, if its only parameter is one."""
    is_rate = len(step.parameters) == 1 and parameters[step.parameters[0]].unit == "fraction"
    return parameters.show(step.parameters[0], on) if is_rate else ""


def _figure(step: Step) -> str:
    if step.unit == "fraction":
        return units.show(float(f"{step.value:.4g}"), step.unit).replace("-", "−")
    if step.unit == "dollars":
        return dollars(step.value)
    return number(step.value, 0 if float(step.value).is_integer() else 4)


def _prose(text: str) -> str:
    return _ISO_DATE.sub(lambda found: _day(found[0]), text)


def _day(text: str) -> str:
    try:
        return day(np.datetime64(text))
    except ValueError:  # a user's own label
        return text
