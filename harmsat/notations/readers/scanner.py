"""Characters to tokens. Brackets, nesting and products without a sign are settled here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, partial
from typing import TYPE_CHECKING

from harmonic_terms.errors import InputError
from harmonic_terms.limits import DEPTH, NESTING
from harmonic_terms.syntax import Num, Sym, Tree, add, mul
from harmsat.notations.numerals import read_number
from harmsat.notations.positions import UNREADABLE, UNREADABLE_CAUSE, Misread, quoted
from harmsat.notations.readers.grammar import Token, parse

if TYPE_CHECKING:
    from harmsat.notations.readers.reader import NotationReader

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵏʲⁱᵐˢ⁺⁻"
_FRACTIONS = "½⅓⅔¼¾⅕⅙⅛"
LETTER = rf"[^\W\d{_RAISED}{_FRACTIONS}π]"
WORD = rf"{LETTER}(?:{LETTER}|[0-9])*+"
_GAP = r"(?:[\s\u200b\u2060\ufeff]|\\\n)*+"
_INTEGERS = re.compile(r"(?:\s*+-?[0-9]{1,9}\s*,)++")
_PLAIN = r"[\w ,+-]{0,60}+"
_SHORT_CALL = re.compile(rf"{_PLAIN}(?:[(\[]{_PLAIN}[)\]]{_PLAIN}){{0,2}}+[)\]]")

_TIMES = Token("TIMES")
_CLOSE = Token("CLOSE")
_OPERATORS = {
    "+": Token("SIGN", 1),
    **dict.fromkeys("-−–‐‑‒", Token("SIGN", -1)),
    **dict.fromkeys("*·⋅∙•×∗\u2062", _TIMES),
    **dict.fromkeys("/÷∕⁄", Token("OVER")),
    **dict.fromkeys(("^", "**"), Token("POWER")),
    ",": Token("COMMA"),
    "!": Token("BANG"),
    "&": Token("AMPERSAND"),
    "√": Token("ROOT"),
}
_PARTNERS = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = {"π": "pi", "∞": "oo"}


@cache
def _lexicon(number: str, name: str, call: str) -> re.Pattern[str]:
    return re.compile(
        rf"{_GAP}(?:(?P<number>{number})|(?P<name>{name})(?P<call>{_GAP}{re.escape(call)})?"
        rf"|(?P<raised>[{_RAISED}]+)|(?P<mark>\*\*|.))",
        re.DOTALL,
    )


def _exponent(raised: str) -> Tree:
    """A superscript such as `²`, `⁻¹` or `ⁿ⁺¹`."""
    lowered = unicodedata.normalize("NFKC", raised).replace("−", "-")
    terms = []
    for term in re.split(r"(?<=.)(?=[-+])", lowered):
        parts = re.fullmatch(r"([-+]?)(?=.)([0-9]*)([a-z]?)", term)
        if not parts:
            raise InputError(f"cannot read the superscript {quoted(raised)}; write it with ^")
        sign, digits, letter = parts.groups()
        factors: list[Tree] = [Num(-1 if sign == "-" else 1), read_number(digits or "1")]
        terms.append(mul([*factors, Sym(letter)] if letter else factors))
    return add(terms)


class Scanner:
    """The tokens of one expression. `offset` is where the latest of them begins."""

    def __init__(self, reader: NotationReader, start: int, end: int) -> None:
        self.reader, self.code = reader, reader.code
        self.start, self.end = start, end
        self.offset = start
        self.spelled = ""
        self.deepest = 0
        # For each open bracket: its offset, and the state to go back to when it closes.
        self.brackets: list[tuple[int, int, int, bool]] = []
        # Long inputs repeat their sums. Each is kept with the nesting at which it was checked.
        self._calls: dict[str, tuple[Token, int]] = {}

    def tree(self) -> Tree:
        try:
            tree = parse(self._tokens())
        except InputError as error:
            raise Misread(str(error), self.offset, type(error)) from None
        if tree is None:
            raise Misread(self._surprise(), self.offset)
        return tree

    def _surprise(self) -> str:
        if self.offset >= self.end:
            return "the expression ends too early"
        if self.spelled == "," and re.fullmatch(
            r"\d,\d", self.code[max(self.offset - 1, 0) : self.offset + 2]
        ):
            return "this comma is ambiguous; write a decimal with a point, and no thousands marks"
        if self.spelled in ("[", "{"):
            return f"unexpected {quoted(self.spelled)}: a list can only be an argument of a sum"
        return f"unexpected {quoted(self.spelled)}"

    def _tokens(self) -> Iterator[Token]:
        reader, code, end, brackets = self.reader, self.code, self.end, self.brackets
        next_token = _lexicon(reader.number, reader.name, reader.call_bracket).match
        numbers: dict[str, Token] = {}
        position = self.start
        after_operand = False
        divided = False  # the current factor follows a / or a root sign
        floor = depth = 0  # nesting at the start of the current factor, and here
        while found := next_token(code, position, end):
            kind = found.lastgroup or ""
            group = "name" if kind == "call" else kind
            previous, spelled = self.spelled, found[group]
            gap_start, (self.offset, position) = position, found.span(group)
            self.spelled = spelled

            if kind == "mark" and spelled in _OPERATORS and spelled != "√":
                token = _OPERATORS[spelled]
                if token.type in ("POWER", "BANG") or (token.type == "SIGN" and not after_operand):
                    if spelled == previous == "!":
                        raise InputError("the double factorial is not supported")
                    if token.type == "POWER" and depth > floor:
                        reader.check_tower(self.offset)
                    depth = self._deeper(depth)
                else:
                    if spelled == "*" and not brackets and code[self.offset - 1] == "\n":
                        raise InputError(
                            "a * in column 1 is ambiguous: it starts a comment in FORM; "
                            "indent it to multiply, or start the comment with #"
                        )
                    depth, divided = floor, token.type == "OVER"
                after_operand = spelled in "!&"
                yield token
            elif kind == "mark" and spelled in ")]}":
                floor, depth, divided = self._close(spelled)
                after_operand = True
                yield _CLOSE
            elif kind == "raised":
                depth = self._deeper(depth)
                yield Token("SUPERSCRIPT", _exponent(spelled))
            else:
                if kind == "number":
                    token = numbers.get(spelled) or numbers.setdefault(
                        spelled, Token("ATOM", read_number(spelled))
                    )
                elif kind == "mark":
                    token = self._opening(spelled)
                elif kind == "call" and (head := reader.head_type(spelled)):
                    token, position = self._call(head, found.end(), depth)
                else:
                    token = reader.atom(spelled)
                if after_operand:
                    self._check_product(gap_start, previous, spelled, divided, depth > floor)
                    depth = floor
                    yield _TIMES
                yield token
                after_operand = token.type == "ATOM"
                if token.type == "ROOT":
                    depth, divided = self._deeper(depth), True
                elif not after_operand:
                    brackets.append((position - 1, floor, depth, divided))
                    floor = depth = self._deeper(depth)
                    divided = False
                    if token.type != "OPEN" and (run := _INTEGERS.match(code, position, end)):
                        position = run.end()
                        yield self._integers(run[0])
        if brackets:
            raise Misread(f"this {code[brackets[-1][0]]!r} is never closed", brackets[-1][0])
        self.offset = end

    def _call(self, kind: str, position: int, depth: int) -> tuple[Token, int]:
        """The token that opens a call, and its end; or the whole call, if it was read before."""
        build = partial(self.reader.call_at, self.offset, self.spelled)
        if kind != "CALL" or not (rest := _SHORT_CALL.match(self.code, position, self.end)):
            return Token(kind, build), position
        text, counted = self.code[self.offset : rest.end()], self.reader.counted
        if (known := self._calls.get(text)) and depth <= known[1]:
            self.spelled = text[-1]
            return known[0], rest.end()

        def remembered(arguments: tuple[Tree, ...]) -> Tree:
            tree = build(arguments)
            if self.reader.counted == counted:
                self._calls[text] = Token("ATOM", tree), depth
            return tree

        return Token(kind, remembered), position

    def _deeper(self, depth: int) -> int:
        if depth >= self.deepest:
            self.deepest = depth + 1
            NESTING.check(self.deepest)
        return depth + 1

    def _integers(self, run: str) -> Token:
        count = run.count(",")
        if count > 100 * DEPTH.most:  # not worth building; shorter lists are judged by their call
            DEPTH.check(count + 1)
        return Token("INTEGERS", [Num(int(digits.strip())) for digits in run.split(",")[:-1]])

    def _opening(self, mark: str) -> Token:
        """A single character that begins an operand."""
        if mark == "(":
            return Token("OPEN")
        if mark == self.reader.list_bracket:
            return Token("LIST")
        if mark == "√":
            return _OPERATORS[mark]
        if mark in _CONSTANTS:
            return Token("ATOM", Sym(_CONSTANTS[mark]))
        if mark in _FRACTIONS:
            return Token("ATOM", Num(*map(int, unicodedata.normalize("NFKC", mark).split("⁄"))))
        if mark == UNREADABLE or "\udc80" <= mark <= "\udcff":
            raise InputError(UNREADABLE_CAUSE)
        raise InputError(f"unexpected {mark!r} in {self.reader.title} notation")

    def _close(self, mark: str) -> tuple[int, int, bool]:
        if not self.brackets:
            raise InputError(f"this {mark!r} closes nothing")
        opened, floor, depth, divided = self.brackets.pop()
        if _PARTNERS[self.code[opened]] != mark:
            raise InputError(f"expected {_PARTNERS[self.code[opened]]!r}, but found {mark!r}")
        return floor, depth, divided

    def _check_product(
        self, gap_start: int, previous: str, spelled: str, divided: bool, raised: bool
    ) -> None:
        """Refuse two operands side by side, unless they can only mean their product."""
        gap = self.code[gap_start : self.offset]
        if "\n" in gap and not self.brackets:
            raise InputError(
                "a new expression seems to start here; join the lines with an operator, "
                "end the one before with ';', or use --batch for one expression a line"
            )
        is_number = spelled[0] in "0123456789." or spelled in _FRACTIONS
        if self.reader.spaces_multiply and (gap or not is_number or previous in ")]"):
            return
        if is_number or self.reader.is_function(previous):
            raise InputError(
                f"an operator or a bracket is missing between {quoted(previous)} "
                f"and {quoted(spelled)}"
            )
        if divided:
            raise InputError(
                "a product without * is ambiguous after a division or a root; "
                "write a/(b*c) or (a/b)*c"
            )
        if raised and not gap and spelled != "(" and re.match("[0-9.]", previous):
            before = self.code[self.start : gap_start - len(previous)][-99:].rstrip(" -−")
            if before.endswith(("^", "**")):
                raise InputError("the end of this exponent is ambiguous; write a^(2*k) or a^2*k")
