"""The table that a spec's {file, column, where, ...} picks."""

from itertools import accumulate, chain

from engine.documents.specs.entry import Entry
from engine.documents.specs.imports import resolve
from engine.documents.specs.spec_file import SpecFile
from engine.documents.tables.across import row_table
from engine.documents.tables.cells import Line
from engine.documents.tables.labels import Label
from engine.documents.tables.opening import open_table
from engine.documents.tables.picking import series_table
from engine.documents.tables.reader import Choice, Table
from engine.documents.tables.record import TableRecord
from engine.documents.tables.table_file import CellRange, TableFile
from engine.notation.numerals import DECIMAL_MARKS
from engine.support import limits
from engine.support.problems import Refusal


def read_choice(entry: Entry) -> Choice:
    where = {
        name: Label(item.text, bool(item.scalar and not item.scalar.is_plain))
        for name, item in entry.section("where").items()
    }
    span = CellRange.parse(entry["range"].text) if "range" in entry else None
    return Choice(span, where, DECIMAL_MARKS.get(entry.get("decimal")))


def table_of_series(entry: Entry, file: SpecFile) -> Table:
    choice = read_choice(entry)
    if choice.range and choice.range.columns:
        entry.one_of("column", "columns", "range")
    key = entry.one_of("column", "columns", "row")
    names = [item.text for item in entry[key].items or [entry[key]]] if key else []
    if key and len(set(names)) < len(names):
        raise entry[key].error("repeated-key", "a column is listed twice", "list each column once")
    labels = [label.text for label in choice.where.values()]
    source, rows = _whole_file(entry, file, [*names, *choice.where, *labels])
    has_commas = ("," in str(cell) for _, cells in rows for cell in cells)
    if choice.decimal == source.delimiter == "," and not any(has_commas):
        message = "commas separate the cells of this file, so they split its numbers"
        raise Refusal("bad-table", message, "save it with semicolons", key="decimal")
    if key == "row":
        fix = "pick the readings with 'range' alone, as in B4:K4"
        entry.refuse_unsupported("where", "range", where="beside 'row'", fix=fix)
        return row_table(source, rows, names[0], choice)
    return series_table(source, rows, names or None, choice)


def record_table(
    entry: Entry, file: SpecFile, table: Table, column: str, cells: str, count: int, unit: str
) -> None:
    record = TableRecord(
        quantity=entry.owner or entry.key,
        file=entry["file"].text,
        sheet=table.source.sheet,
        column=column,
        cells=cells,
        count=count,
        unit=unit,
        encoding=table.source.encoding_name,
        where=", ".join(f"{k} = {own.text}" for k, own in table.choice.where.items()) or None,
        left_out=tuple(table.left_out),
    )
    file.ledger.records[record] = None


def _whole_file(entry: Entry, file: SpecFile, wanted: list[str]) -> tuple[TableFile, list[Line]]:
    """Reads a file only once, however many series come from it."""
    path, sheet, encoding = resolve(file, entry["file"]), entry.get("sheet"), entry.get("encoding")
    key = (path, sheet, encoding, *(text for text in wanted if not text.isascii()))
    if key not in file.ledger.tables:
        with entry["file"].locating():
            data = file.ledger.read(path, limits.TABLE_BYTES)
        if max(data.count(b"\n"), data.count(b"\r")) >= limits.TABLE_ROWS:  # count before holding
            with open_table(path, sheet, encoding, (), file.ledger.workspace) as source:
                if any(count > limits.TABLE_ROWS for count in accumulate(map(len, source.runs))):
                    message = f"{source.file} has more than the limit of {limits.TABLE_ROWS} rows"
                    raise Refusal("too-large", message, "give their mean, 's' and 'n' in the spec")
        with open_table(path, sheet, encoding, wanted, file.ledger.workspace) as source:
            if not (rows := list(chain.from_iterable(source.runs))):
                raise Refusal(
                    "bad-table", f"{source.file} is empty", "check that it is the right file"
                )
        file.ledger.tables[key] = source, rows
    return file.ledger.tables[key]
