"""A text as a list of statements, each of which may use the names of those before it."""

import re
from collections.abc import Iterable, Iterator, Mapping

from harmonic_terms.errors import InputError
from harmonic_terms.limits import CHARACTERS
from harmonic_terms.syntax import Tree
from harmsat.notations.comments import SPACE, without_comments
from harmsat.notations.detection import detect
from harmsat.notations.positions import Misread, quoted, unix_lines
from harmsat.notations.readers import reader_for
from harmsat.notations.readers.reader import NotationReader
from harmsat.notations.source import Source

_BLANK = re.compile(f"[\\s{SPACE}]*")


def _spans(reader: NotationReader) -> Iterator[tuple[int, int]]:
    """Statements end at a terminator, or where a line begins another assignment."""
    code, start = reader.code, 0
    boundary = rf"""({reader.terminator})|\n(?=[^\S\n]*{reader.assignment})|{reader.verbatim}"""
    for found in re.finditer(boundary, code):
        keyword_alone = found.start() - start < 999 and reader.is_keyword(code[start : found.end()])
        if found[1] or (found[0] == "\n" and not keyword_alone):
            yield start, found.start()
            start = found.end()
    yield start, len(code)


def _sources(text: str, notation: str, defined: Mapping[str, Tree]) -> list[Source]:
    reader = reader_for(notation)(without_comments(text, notation), defined)
    assignment = re.compile(reader.assignment)
    statements = []
    line, counted = 1, 0
    for start, end in _spans(reader):
        end = start + len(reader.code[start:end].rstrip().rstrip(SPACE))
        blank = _BLANK.match(reader.code, start, end)
        start = blank.end() if blank else start
        named = assignment.match(reader.code, start, end)
        if start == end or (not named and reader.is_skipped(start, end)):
            continue
        name = reader.assigned_name(*named.span("name")) if named else None
        tree = reader.read(named.end() if named else start, end, name)
        line, counted = line + text.count("\n", counted, start), start
        statements.append((tree, name, line, text[start:end]))
    if not statements:
        raise Misread("the input holds no expression", 0)
    style = reader.style()
    return [Source(tree, notation, style, name, at, own) for tree, name, at, own in statements]


def _read(
    text: str, notation: str | None, defined: Mapping[str, Tree] | None, *, in_file: bool
) -> list[Source]:
    CHARACTERS.check(len(text))
    text = unix_lines(text)
    try:
        return _sources(text, notation or detect(text), defined or {})
    except Misread as fault:
        raise fault.located(text, in_file=in_file) from None


def read_statements(
    text: str, notation: str | None = None, defined: Mapping[str, Tree] | None = None
) -> list[Source]:
    """Every statement of a file, with earlier names and those in `defined` replaced."""
    return _read(text, notation, defined, in_file=True)


def read_expression(
    text: str, notation: str | None = None, defined: Mapping[str, Tree] | None = None
) -> Source:
    """One expression, which may have a name, comments and a closing `;`."""
    first, *others = _read(text, notation, defined, in_file=False)
    if others:
        raise InputError(
            f"one expression is expected, but {quoted(others[0].text)} is a second; "
            "--file reads several statements, and --batch one expression a line"
        )
    return first


def read_definitions(definitions: Iterable[str]) -> dict[str, Tree]:
    """Texts `name=value`, in any notation, as a mapping. Each may use the names before it."""
    defined: dict[str, Tree] = {}
    for definition in definitions:
        spelled, equals, value = definition.partition("=")
        try:
            if not equals:
                raise InputError("it has no '='; write name=value")
            name = read_expression(f"{spelled}=0").name
            if name is None:
                raise InputError("it has no name; write name=value")
            indented = " " * (len(spelled) + 1) + value
            defined[name] = read_expression(indented, None, defined).tree
        except InputError as error:
            raise type(error)(f"in the definition {quoted(definition)}, {error}") from None
    return defined
