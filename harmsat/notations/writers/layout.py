"""Line breaks and comments that each notation's own system reads."""

import re

_WIDTH = 100
_INDENT = "    "
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_SHORT_BRACKET = r'\([^()"]{0,40}\)|\[[^\[\]"]{0,40}\]'
# A line ends with an operator or a comma, so that Mathematica knows that more is to come.
_PIECES = {
    notation: re.compile(rf"(?:{whole}|{_SHORT_BRACKET}|[^ ,*]|\*\*|\*\^)*+(?: [-+=] |, ?|[ *]|\Z)")
    for notation, whole in (
        ("plain", _QUOTED),
        ("wolfram", _QUOTED),
        ("form", r"\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]"),
    )
}
_COMMENTS = {"plain": "# {}", "wolfram": "(* {} *)", "form": "* {}", "latex": "% {}"}


def wrapped(text: str, notation: str) -> str:
    """A statement or an expression on lines of a readable length."""
    if len(text) <= _WIDTH or notation not in _PIECES:
        return text
    pieces: list[str] = _PIECES[notation].findall(text)
    if notation == "plain":  # Python joins lines only inside brackets
        named = pieces[0].endswith(" = ")
        pieces = [pieces[0] * named + "(", *pieces[named:]]
    lines, term = [""], ""
    terms = []
    for piece in pieces:
        term += piece
        if term.endswith((" + ", " - ")) or (len(term) > _WIDTH // 2 and term[-1] in "*,"):
            terms.append(term)
            term = ""
    for part in [*terms, term]:
        if lines[-1] and len(lines[-1]) + len(part) > _WIDTH:
            lines.append(_INDENT)
        lines[-1] += part
    return "\n".join(line.rstrip() for line in lines) + ")" * (notation == "plain")


def commented(text: str, notation: str) -> str:
    lines = text.replace("(*", "( *").replace("*)", "* )").split("\n")
    return "\n".join(_COMMENTS[notation].format(line) for line in lines)
