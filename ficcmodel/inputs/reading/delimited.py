"""CSV and its kin, in blocks. Arrow parses a regular block; the standard library parses any other."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from ficcmodel.base.encodings import WESTERN, UnknownEncoding, decode
from ficcmodel.inputs.log import Log, Unreadable
from ficcmodel.inputs.reading import limits
from ficcmodel.inputs.reading.sheet import Batch, Header, Sheet

BLOCK_BYTES = 16 << 20
_DELIMITERS = ",;\t|"
_Opener = Callable[[], BinaryIO]


def open_text(path: Path, label: str, encoding: str | None, log: Log) -> Sheet:
    """A delimited text file in any encoding."""
    opener = _as_utf8(path, label, encoding, log)
    with opener() as file:
        top = list(islice(iter(partial(file.readline, limits.ROW_BYTES), b""), limits.TITLE_ROWS))
    if any(len(line) >= limits.ROW_BYTES for line in top):
        raise _too_long(label, None)
    return Sheet(
        label, path.stem, partial(_headers, opener, top, label), is_large=path.stat().st_size > BLOCK_BYTES
    )


def _as_utf8(path: Path, label: str, encoding: str | None, log: Log) -> _Opener:
    size = path.stat().st_size
    if size > limits.TEXT_BYTES:
        raise Unreadable("too_large", f"It has over {limits.TEXT_BYTES:,} bytes.", "Use Parquet.", label)
    if size > BLOCK_BYTES and _is_plain_utf8(path):
        return lambda: path.open("rb")
    if size > limits.RECODED_BYTES:
        message = f"It is not UTF-8 and has over {limits.RECODED_BYTES:,} bytes."
        raise Unreadable("too_large", message, "Save it as UTF-8 or Parquet.", label)
    try:
        text, guessed = decode(path.read_bytes(), encoding)
    except UnknownEncoding as error:
        remedy = "Name its encoding with --encoding, or save it as UTF-8."
        raise Unreadable("encoding", f"Its encoding is unknown: {error}.", remedy, label) from None
    if guessed:
        example = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
        message = f"It is not UTF-8 and is read as {WESTERN}, which gives {example[0] if example else ''!r}."
        log.add("warning", "encoding", message, "If that is wrong, use --encoding.", label)
    if "\r" in text:
        text = (
            re.sub(r"\r+\n?", "\n", text)
            if "\r\r\n" in text
            else text.replace("\r\n", "\n").replace("\r", "\n")
        )
    return partial(io.BytesIO, text.encode())


def _is_plain_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            if b"\0" in block or (b"\n" not in block and b"\r" in block[:-1]):
                return False
            try:
                if not block.isascii() or decoder.getstate()[0]:
                    decoder.decode(block)
            except UnicodeDecodeError:
                return False
    return not decoder.getstate()[0]


def _headers(opener: _Opener, top: list[bytes], label: str) -> Iterator[Header]:
    lines = [line.decode().lstrip("\ufeff") for line in top]
    offset, row, at = 0, 0, 0
    titles: list[str] = []
    while at < len(lines):
        # A quoted name may run over a few lines.
        span = next((n for n in range(1, 6) if "".join(lines[at : at + n]).count('"') % 2 == 0), 1)
        line = "".join(lines[at : at + span])
        offset += sum(map(len, top[at : at + span]))
        at, row = at + span, row + 1
        for delimiter in sorted((d for d in _DELIMITERS if d in line), key=line.count, reverse=True) or ",":
            try:
                names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                continue
            if len(names) > limits.COLUMNS:
                raise Unreadable("too_large", f"It has over {limits.COLUMNS:,} columns.", "", label, row)
            body = partial(_body, opener, offset, row + 1, delimiter, names, label)
            yield Header(names, body, row, tuple(titles), delimiter)
        if title := line.strip(f'{_DELIMITERS}" \r\n'):
            titles.append(title)


def _body(
    opener: _Opener,
    offset: int,
    row: int,
    delimiter: str,
    names: list[str],
    label: str,
    wanted: Sequence[int],
) -> Iterator[Batch]:
    width = max([*wanted, *(at for at, name in enumerate(names) if name.strip())]) + 1
    with opener() as file:
        file.seek(offset)
        while block := file.read(BLOCK_BYTES):
            block += _rest_of_row(file, block, label)
            batch = fast_block(block, delimiter, width, wanted, row) or plain_block(
                block, delimiter, width, wanted, row, label
            )
            row += len(batch.rows)
            yield batch


def _rest_of_row(file: BinaryIO, block: bytes, label: str) -> bytes:
    """Up to the next line end that is outside quotes, or a row's limit past it if a quote is stray."""
    rest = bytearray(file.readline(limits.ROW_BYTES))
    if len(rest) >= limits.ROW_BYTES:
        raise _too_long(label, None)
    quotes = (block.count(b'"') if b'"' in block else 0) + rest.count(b'"')
    while quotes % 2 and len(rest) < limits.ROW_BYTES and (line := file.readline(limits.ROW_BYTES)):
        rest += line
        quotes += line.count(b'"')
    return bytes(rest)


def fast_block(block: bytes, delimiter: str, width: int, wanted: Sequence[int], row: int) -> Batch | None:
    """The block, if each line is one row of `width` cells; otherwise None."""
    quoted = b'"' in block
    if quoted and (block.count(b'"') % 2 or b' "' in block.replace(b' "' + delimiter.encode(), b"")):
        return None
    names = [str(at) for at in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[at] for at in wanted],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and len(table) != block.count(b"\n") + (not block.endswith(b"\n")):
        return None
    columns = [cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks() for cells in table.columns]
    return Batch(np.arange(row, row + len(table)), columns)


def plain_block(
    block: bytes, delimiter: str, width: int, wanted: Sequence[int], row: int, label: str
) -> Batch:
    """The block row by row. Short rows are padded with blanks."""
    text = re.sub(
        rf'(?<=[^"\n{re.escape(delimiter)}]") +(?=[\r\n{re.escape(delimiter)}]|$)', "", block.decode()
    )
    records: list[list[str]] = []
    try:
        lines = io.StringIO(text, newline="")
        for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            records.append(record)
    except csv.Error as error:
        at = row + len(records)
        if "limit" in str(error) and '"' not in text:
            raise _too_long(label, at) from None
        message = "A quotation mark is not closed, or text follows the closing one."
        remedy = 'Enclose the whole cell in quotes, and double any within it ("").'
        raise Unreadable("quotes", message, remedy, label, at) from None
    overlong = [
        at for at, record in enumerate(records) if len(record) > width and "".join(record[width:]).strip()
    ]
    columns = [pa.array([r[at] if at < len(r) else "" for r in records], pa.string()) for at in wanted]
    return Batch(np.arange(row, row + len(records)), columns, overlong)


def _too_long(label: str, row: int | None) -> Unreadable:
    message = f"A row has over {limits.ROW_BYTES:,} bytes, or a cell over {csv.field_size_limit():,}."
    return Unreadable("too_large", message, "Check that it is a table.", label, row)
