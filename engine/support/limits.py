"""Sizes past which input is refused. All lie well above real use; docs/limits.md lists them."""

MIB = 2**20

SPEC_BYTES = 2 * MIB
YAML_DEPTH = 32
YAML_NODES = 200_000  # after aliases are expanded
EQUATION_CHARACTERS = 100_000
EQUATION_DEPTH = 64
EXPONENT = 1000
UNIT_CHARACTERS = 200
INPUTS = 5000
MEASURANDS = 500
INTERMEDIATES = 5000
FUNCTION_NODES = 100_000  # in all calls, written out
POINTS = 2000
IMPORT_DEPTH = 16
TRIALS = 10**9

TABLE_BYTES = 64 * MIB  # a table that a spec names; a batch table is streamed and has no limit
TABLE_ROWS = 1_048_576  # of such a table; as many as a worksheet has
WORKBOOK_UNPACKED_BYTES = 200 * MIB
WORKBOOK_CELLS = 50_000_000  # of one sheet, with the empty ones between others
REPEATED_CELLS = 250_000  # that an ODS stores once, beyond one for each byte of its XML
CELL_CHARACTERS = 32_767  # of a workbook that is written
TABLE_COLUMNS = 16_384
TABLE_LINE_CHARACTERS = MIB
