"""What the readers of all notations share: defined names, limits, and the hooks they fill in."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

from harmonic_terms.errors import InputError
from harmonic_terms.limits import CHARACTERS, NESTING, Limit
from harmonic_terms.syntax import CONSTANTS, Sym, Tree, size
from harmsat.notations.positions import Misread, quoted
from harmsat.notations.readers.grammar import Token
from harmsat.notations.readers.scanner import WORD, Scanner
from harmsat.notations.readers.signatures import check_height
from harmsat.notations.source import Style

STRING = r'"(?:[^"\\\n]|\\.){1,999}"'
# FORM and Mathematica break a long number with a backslash.
DIGIT_RUN = r"[0-9]++(?:\\\n[ ]*+[0-9]++)*+"
DECIMAL = rf"(?:{DIGIT_RUN}(?:\.[0-9]*+)?|\.[0-9]++)"

_EXPANDED = Limit("the input's length with defined names written out", CHARACTERS.most)
# A bracket adds at most this many levels to a tree, as in 1 + 2/f(...)!^2.
_LEVELS_PER_BRACKET = 6
# Counted for each index of a `Sum`: enough that too many of them always lead to `check_height`.
SUM_LEVELS = 4


class NotationReader:
    """Reads the statements of one text, whose comments are already blank."""

    title: ClassVar[str]
    # Regular expressions. `assignment` has a group `name`; no statement ends inside `verbatim`.
    number: ClassVar[str] = rf"{DECIMAL}(?:[eE][-+]?[0-9]++)?"
    name: ClassVar[str] = WORD
    assignment: ClassVar[str]
    terminator: ClassVar[str] = ";"
    verbatim: ClassVar[str] = STRING
    call_bracket: ClassVar[str] = "("
    list_bracket: ClassVar[str | None] = "["
    spaces_multiply: ClassVar[bool] = False

    def __init__(self, code: str, defined: Mapping[str, Tree]) -> None:
        self.code = code
        self.defined = dict(defined)
        # The written-out length of each definition, and a bound on its tree's height.
        self._extents = {name: (size(tree), check_height(tree)) for name, tree in defined.items()}
        self._atoms: dict[str, Token] = {}
        self._expanded = len(code)
        self._tallest_used = 0
        self.added_height = 0
        """Levels that calls have added to the current tree, beyond those of their brackets."""
        self.offset = 0
        """Where the call that is being built begins."""

    # What a notation defines

    def decoded(self, spelled: str) -> str:
        """The name that a token stands for."""
        return spelled if spelled.isascii() else unicodedata.normalize("NFKC", spelled)

    def undefined(self, spelled: str) -> Tree:
        """The meaning of a name that has no definition."""
        return Sym(self.decoded(spelled))

    def is_function(self, spelled: str) -> bool:
        raise NotImplementedError

    def call(self, head: str, arguments: tuple[Tree, ...]) -> Tree:
        raise NotImplementedError

    def head_type(self, spelled: str) -> str | None:
        """The token for a name before a bracket, or None if it is a factor, as in `N(N+1)`."""
        if self.is_function(spelled):
            return "LAMBDA" if spelled in ("Lambda", "Function") else "CALL"
        if self.call_bracket == "[":
            raise InputError(f"unknown function {quoted(spelled)}")
        if spelled in ("n", "k") or spelled in self._variables or spelled in self.defined:
            return None
        raise InputError(
            f"unknown function {quoted(spelled)}; if this is a product, write * before the bracket"
        )

    def check_tower(self, offset: int) -> None:
        """Called for a power sign in a factor that already has a sign or a power."""

    def finished(self, tree: Tree) -> Tree:
        """The tree after whatever needs the whole expression."""
        return tree

    def is_keyword(self, text: str) -> bool:
        """Whether `text` only announces an assignment, which follows on the next line."""
        return False

    def is_skipped(self, start: int, end: int) -> bool:
        """Whether this statement has no bearing on the expressions, like a declaration."""
        return False

    def style(self) -> Style:
        return Style()

    # What the scanner and the statements call

    @cached_property
    def _variables(self) -> set[str]:
        words = re.findall(rf"({WORD})(\s*+\()?", self.code)
        return {word for word, bracket in words if not bracket}

    @property
    def counted(self) -> tuple[int, int]:
        """What has been charged against the limits on length and height."""
        return self._expanded, self.added_height

    def atom(self, spelled: str) -> Token:
        if token := self._atoms.get(spelled):
            return token
        name = self.decoded(spelled)
        if name not in self.defined:
            return self._atoms.setdefault(spelled, Token("ATOM", self.undefined(spelled)))
        length, height = self._extents[name]
        self._expanded += length
        _EXPANDED.check(self._expanded)
        self._tallest_used = max(self._tallest_used, height)
        return Token("ATOM", self.defined[name])

    def call_at(self, offset: int, head: str, arguments: tuple[Tree, ...]) -> Tree:
        self.offset = offset
        try:
            return self.call(head, arguments)
        except InputError as error:
            raise Misread(str(error), offset, type(error)) from None

    def assigned_name(self, start: int, end: int) -> str:
        try:
            name = self.decoded(self.code[start:end])
        except InputError as error:
            raise Misread(str(error), start) from None
        if name in CONSTANTS:
            raise Misread(f"{name} is a constant; give the statement another name", start)
        return name

    def read(self, start: int, end: int, name: str | None) -> Tree:
        """The expression between two offsets, remembered under `name` for later statements."""
        self._tallest_used = self.added_height = 0
        expanded_before = self._expanded
        scanner = Scanner(self, start, end)
        tree = scanner.tree()
        height = _LEVELS_PER_BRACKET * (scanner.deepest + 1) + self._tallest_used
        height += self.added_height
        try:
            if height > 2 * NESTING.most:
                height = check_height(tree)
            if (final := self.finished(tree)) is not tree:
                tree, height = final, check_height(final)
        except InputError as error:
            raise Misread(str(error), start, type(error)) from None
        if name is not None:
            self.defined[name] = tree
            self._extents[name] = (end - start + self._expanded - expanded_before, height)
            self._atoms.clear()
        return tree
