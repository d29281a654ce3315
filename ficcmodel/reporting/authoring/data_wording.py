"""A note for the terminal in a document's words, by its kind in `params/findings/data_notes.yaml`."""

import re
from functools import cache
from typing import Any

from ficcmodel.base.bundled import bundled
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import money
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.reporting.common.observations import OTHERS, Observation
from ficcmodel.validation.findings.reach import dates_in_words

LEVELS = {"error": "error", "warning": "warning", "info": "note"}
_MOST_NAMED = 3
_FOR_THE_OPERATOR = re.compile(
    r"(?<![\w-])--[a-z]|\bficcmodel\b|`|\b[a-z]+[._][a-z_]{2}|\brow \d"
    r"|\w\.(?i:csv|xlsx?|txt|json|parquet|ya?ml|zip|gz)\b"
)
_PLACE = re.compile(r"^(?:[^:]+: )?(GSD|MBSD|NSCC): |^In intraday[^:]+: ")


@cache
def kinds() -> dict[str, list[dict[str, Any]]]:
    """The wording of `warnings`, and of the `notes` that are printed, in their order."""
    return dict(read_yaml(bundled("params") / "findings" / "data_notes.yaml"))


def observation(scope: str, note: Note) -> Observation | None:
    """What a document says of a note; None for one of the library's that only the workbook lists.

    A warning of no known kind, such as a notebook's own, comes first. It keeps those of its sentences that name no
    flag, command, file or parameter key.
    """
    message = note.message
    if place := _PLACE.match(message):
        scope, message = place[1] or scope, message[place.end() :]
    level = LEVELS[note.severity]
    for rank, kind in enumerate(kinds()["notes" if level == "note" else "warnings"]):
        if note.code in kind["codes"] and re.search(kind.get("if", ""), message):
            sentence, named, most = kind["say"], _particulars(kind, message), kind.get("most", _MOST_NAMED)
            return Observation(
                scope=scope, level=level, rank=rank, sentence=sentence, particulars=named, most=most
            )
    if level == "note":
        return None
    kept = " ".join(part for part in re.split(r"(?<=\.) ", message) if not _FOR_THE_OPERATOR.search(part))
    sentence = dates_in_words(kept[:1].upper() + kept[1:]) or "A further warning is given in the workbook."
    return Observation(scope=scope, level=level, rank=-1, sentence=sentence, particulars=[], most=0)


def _particulars(kind: dict[str, Any], message: str) -> list[str]:
    found: list[str] = []
    for match in re.finditer(kind["find"], message) if "find" in kind else ():
        if "as" in kind:
            found += [match.expand(kind["as"]), *[OTHERS] * (" on " in message[match.end() :])]
        else:
            names, is_cut = re.subn(r" and [\d,]+ more$", "", next(filter(None, match.groups())))
            found += [*names.split(", "), *[OTHERS] * is_cut]
    return [_in_prose(name) for name in found if not _FOR_THE_OPERATOR.search(name)]


def _in_prose(text: str) -> str:
    text = re.sub(r"\$([\d,]*\d)", lambda amount: money(int(amount[1].replace(",", ""))), text)
    return dates_in_words(re.sub(r"(?<= )-(?=\d)", "−", text))
