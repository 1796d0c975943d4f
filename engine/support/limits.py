"""Sizes past which input is refused. All lie well above real use; docs/limits.md lists them."""

MIB = 2**20

SPEC_BYTES = 2 * MIB
YAML_DEPTH = 32
YAML_NODES = 200_000  # Nodes are counted after aliases are expanded.
EQUATION_CHARACTERS = 100_000
EQUATION_DEPTH = 64
EXPONENT = 1000
UNIT_CHARACTERS = 200
INPUTS = 5000
ELEMENTS = 50_000  # This counts those of all the lists of inputs and constants.
REPORTED_ELEMENTS = 50  # A longer list among the intermediates is computed, but not reported.
MEASURANDS = 500
INTERMEDIATES = 5000
FUNCTION_NODES = 100_000  # This counts the nodes of all calls, once they are written out.
POINTS = 2000
IMPORT_DEPTH = 16
TRIALS = 10**9

# These two limit a table that a spec names. A batch table is streamed and has neither limit.
TABLE_BYTES = 64 * MIB
TABLE_ROWS = 1_048_576  # A worksheet has as many rows.
WORKBOOK_UNPACKED_BYTES = 200 * MIB
# This counts one sheet's cells, including the empty ones between others.
WORKBOOK_CELLS = 50_000_000
# An ODS file stores a repeated cell once. Repeats may add this many cells, plus one for each byte
# of its XML.
REPEATED_CELLS = 250_000
CELL_CHARACTERS = 32_767  # Longer text is cut short when a workbook is written.
TABLE_COLUMNS = 16_384
TABLE_LINE_CHARACTERS = MIB
