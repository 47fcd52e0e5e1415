"""Text to syntax trees and back, in the notations that docs/notation.md describes."""

from harmsat.notations.comments import batch_lines
from harmsat.notations.decoding import decode
from harmsat.notations.source import NOTATIONS, WRITTEN_NOTATIONS, Source, Style
from harmsat.notations.statements import read_definitions, read_expression
from harmsat.notations.writers import write, write_statement

__all__ = [
    "NOTATIONS",
    "WRITTEN_NOTATIONS",
    "Source",
    "Style",
    "batch_lines",
    "decode",
    "read_definitions",
    "read_expression",
    "write",
    "write_statement",
]
