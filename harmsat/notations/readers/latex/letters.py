"""Letters in LaTeX, with their subscripts, superscripts and arguments."""

from __future__ import annotations

import re
from typing import NamedTuple

from harmonic_terms.errors import InputError
from harmonic_terms.syntax import (
    CONSTANTS,
    UNKNOWN_SEQUENCE,
    Call,
    Num,
    Pow,
    Seq,
    Sym,
    Tree,
    free_names,
)
from harmsat.notations.latex_names import (
    FUNCTION_LIKE,
    LETTERS,
    SPELLED_OUT,
    as_read,
    literal_name_at,
)
from harmsat.notations.lexicon import LETTER, PROSE, normal_name
from harmsat.notations.linear_forms import difference
from harmsat.notations.positions import quoted
from harmsat.notations.readers.grammar import product, reciprocal
from harmsat.notations.readers.latex.arithmetic import BRACKETS, Arithmetic
from harmsat.notations.readers.latex.cursor import Cursor
from harmsat.notations.readers.latex.sums import summation
from harmsat.notations.readers.reader import NotationReader
from harmsat.notations.readers.signatures import checked, harmonic_number
from harmsat.notations.special_functions import (
    POLYGAMMA_HEADS,
    gamma,
    named_polygamma,
    polygamma,
    unknown_function,
)

_OPERATORS = {"ln": "log", **{name: name for name in ("log", "exp", "sin", "cos")}}
_HEADS = {name: name for name in ("zeta", "theta", "delta", "harmonic", "binomial", "sqrt")}
_FONT = r"\\(?:mathrm|mathit|text(?:rm|it)?|operatorname\*?|mathsf)"
_WORD = re.compile(
    rf"({_FONT})\s*(?:\{{\s*(\\?[A-Za-z0-9]+)\s*\}}|([A-Za-z]))|\{{\s*\\rm\s+([A-Za-z]+)\s*\}}"
)
# People leave out the backslash, and the letters of these words are no factors.
_UNMARKED = re.compile(rf"(?:{'|'.join([*_OPERATORS, *_HEADS])})(?=[\s^]*[(0-9])|[Ss]um(?=_)|pi\b")
_LETTER = re.compile(rf"(?!_){LETTER}")
_LABEL = re.compile(r"\{\s*([A-Za-z0-9]+)\s*\}|([A-Za-z0-9])")
_ORDER = re.compile(r"\{\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*+\))*+\)\s*\}")
_WRAPPED_CALL = re.compile(r"\{\s*\(")
_MINUS_ONE = re.compile(r"\(\s*-\s*1\s*\)")
_ONE_LETTER = re.compile(r"\(\s*(?:[A-Za-z]|\\[A-Za-z]+)\s*\)|\([^(){}]*[,;]")
_ONE_NUMBER = re.compile(r"\(\s*-?[\w./]+\s*\)")
_BARE_LETTER = re.compile(r"(\\[A-Za-z]+|[^\W\d_])(\s*[(_])?")
_BRACED_LETTER = re.compile(r"\{\s*((?![IE])[A-Za-z])\s*\}(?=\s*_)")
_ODD_OPERATOR = re.compile(r"\\operatorname\{(?=\{|\\math)")
_RUN = re.compile("(?<![A-Za-z_^])[A-Za-z]{2,}+")
_FLAT_BRACKET = re.compile(r"\([^()]*+")
_PRIMES = re.compile("'+")
_BRACKET_MARKS = re.compile("[();]")
_MORE_OPERAND = re.compile(rf"(?![HS])[A-Za-z0-9(]|\\(?:pi|{'|'.join(LETTERS)})\b(?!\s*\()")


class _Scripts(NamedTuple):
    """`label` is a subscript that is part of a name. `order` is a superscript in brackets."""

    label: str | None = None
    indices: tuple[Tree, ...] | None = None
    order: Tree | None = None
    power: Tree | None = None


class FormulaParser(Arithmetic):
    """`integers` collects the names that stand in limits and subscripts."""

    def __init__(self, cursor: Cursor, reader: NotationReader) -> None:
        super().__init__(cursor)
        self.reader = reader
        self.integers: set[str] = set()
        self.met_polygamma = False
        self._defined = {as_read(name): name for name in reader.defined}
        found = _BARE_LETTER.findall(cursor.code, cursor.position, cursor.end)
        self._bare = {as_read(letter.lstrip("\\")) for letter, after in found if not after}

    def _named(self, name: str) -> Tree:
        if name not in self.bound:
            if name in self._defined or name in self.reader.defined:
                return self.reader.definition(self._defined.get(name, name))
            self.mentions.append(name)
        return Sym(name)

    def stem(self) -> tuple[str, bool]:
        """The next letter or upright word, and whether it is declared to be a function."""
        cursor = self.cursor
        if literal := literal_name_at(cursor.raw, cursor.offset):
            name, cursor.position = literal
            self.reader.literal.add(name)
            return name, False
        if word := cursor.taken(_WORD):
            font, name = word[1] or "", word[2] or word[3] or word[4]
            if font.startswith(r"\text") and (name in PROSE or " " in word[0]):
                cursor.position = word.start()
                raise cursor.fault(f"the word {quoted(name)} has no meaning in a formula")
            if font == r"\mathit":
                name = LETTERS.get(name[1:], name) if name[0] == "\\" else name
                self.reader.literal.add(name)
            elif name in ("e", "i") and "operator" not in font:
                return name.upper(), False
            name = name.lstrip("\\")
            return name, "operator" in font
        token = cursor.peek()
        if token[:1] == "\\" and (token[1:] in LETTERS or token[1:] in ("pi", "infty")):
            cursor.next()
            return token[1:].replace("infty", "oo"), False
        if not cursor.ahead(_LETTER):
            raise cursor.surprise()
        self._check_prose()
        if token in ("I", "E"):
            raise cursor.fault(
                rf"{token} is a constant in other notations; write \mathrm{{{token.lower()}}} "
                "for it, or give the parameter another name"
            )
        name = normal_name(token)
        if not name.isidentifier() or name[0] == "_":
            raise cursor.surprise()
        cursor.next()
        return SPELLED_OUT.get(name, name), False

    def _check_prose(self) -> None:
        """Letters in a row are a product, as abc and ijkl are, unless they spell a word."""
        cursor = self.cursor
        if run := cursor.ahead(_RUN):
            letters = [letter for letter in run[0] if letter not in self.bound]
            if letters and (run[0] in PROSE or (len(letters) > 3 and letters != sorted(letters))):
                raise cursor.fault(
                    f"{quoted(run[0])} is ambiguous: for a product put spaces between its letters, "
                    "and for a name write it in \\mathrm{...}"
                )

    def single_letter(self) -> Tree:
        return self._named(self.stem()[0])

    def operand(self) -> Tree:
        cursor, start = self.cursor, self.cursor.position
        token = cursor.peek()
        if token == "{" and not (literal_name_at(cursor.raw, cursor.offset) or cursor.ahead(_WORD)):
            if not (braced := cursor.taken(_BRACED_LETTER)):
                return self.argument()
            name, declared = braced[1], False
        elif word := cursor.taken(_UNMARKED):
            name, declared = word[0], word[0] != "pi"
        elif token == r"\sum" or (token[:1] == "\\" and token[1:] in _OPERATORS):
            name, declared = cursor.next()[1:], True
        elif cursor.taken(_ODD_OPERATOR):
            name, declared = self.stem()[0], True
            cursor.expect("}")
        else:
            name, declared = self.stem()
        if declared and name in ("sum", "Sum") and cursor.peek() != "(":
            return summation(self, self.integers)
        try:
            return self._decorated(name, declared)
        except InputError as error:
            raise self.refusal(start, error) from None

    # Scripts

    def _subscript(self, name: str) -> _Scripts:
        cursor = self.cursor
        if name not in ("H", "S", "HPL", "psi", "log") and (label := self._label(name)):
            return _Scripts(label=label)
        if not cursor.accept("{"):
            return _Scripts(indices=(self.script(is_limit=True),))
        if cursor.accept(r"\emptyset"):
            cursor.expect("}")
            return _Scripts(indices=())
        return _Scripts(indices=tuple(self.listed("}")[0]))

    def _label(self, name: str) -> str | None:
        """A subscript of letters and digits. Whether it holds an index is settled later."""
        cursor, start = self.cursor, self.cursor.position
        if run := cursor.taken(_LABEL):
            label = run[1] or run[2]
            if (
                run[2]
                and label.isdigit()
                and cursor.code[cursor.position : cursor.position + 1].isdigit()
            ):
                raise cursor.fault("this subscript is ambiguous; write a_{12} or a_{1} \\cdot 2")
            if name == "delta" and any(letter in self.bound for letter in label):
                raise cursor.fault(r"write Kronecker's delta with a comma, as \delta_{i,j}")
            self.mentions += [letter for letter in label if letter not in self.bound]
            return label
        braced = cursor.accept("{")
        is_greek = cursor.peek().removeprefix("\\") in LETTERS or cursor.peek() in SPELLED_OUT
        if is_greek or cursor.ahead(_WORD) or literal_name_at(cursor.raw, cursor.offset):
            label = self.stem()[0]
            if not braced or cursor.accept("}"):
                return label
        cursor.position = start
        return None

    def _scripts(self, name: str) -> _Scripts:
        cursor, scripts = self.cursor, _Scripts()
        while True:
            if cursor.peek() == "_" and scripts.label is None and scripts.indices is None:
                cursor.next()
                scripts = self._subscript(name)._replace(order=scripts.order, power=scripts.power)
            elif cursor.peek() == "^" and scripts.power is None:
                cursor.next()
                is_order = scripts.order is None and cursor.ahead(_ORDER)
                raised = self.script()
                scripts = (
                    scripts._replace(order=raised) if is_order else scripts._replace(power=raised)
                )
            elif name == "psi" and scripts.order is None and (primes := cursor.taken(_PRIMES)):
                scripts = scripts._replace(order=Num(len(primes[0])))
            else:
                return scripts

    # Meanings

    def _decorated(self, name: str, declared: bool) -> Tree:
        scripts = self._scripts(name)
        if scripts.power and self.cursor.peek() == "^":
            raise InputError("a double superscript is ambiguous; write {a^b}^c or a^{b^c}")
        if scripts.power and self.cursor.peek() == "!" and not declared:
            raise InputError("a ! after a power is ambiguous; write (a^b)! or a^{b!}")
        tree: Tree | None = None
        if name in ("H", "S", "HPL") and scripts.indices is not None:
            tree = self._nested_sum(name, scripts.indices, scripts.order)
        elif name in _OPERATORS and (declared or not self.cursor.gap.strip()):
            tree = self._operator(_OPERATORS[name], scripts)
        elif name not in self.bound and (declared or name in FUNCTION_LIKE) and self._is_called():
            tree = self._function(name, scripts, declared)
        if tree is None:
            tree = self._plain(name, scripts)
        return Pow(tree, scripts.power) if scripts.power else tree

    def _is_called(self) -> bool:
        return self.cursor.peek() == "(" or bool(self.cursor.ahead(_WRAPPED_CALL))

    def _arguments(self, *closing: str) -> tuple[tuple[Tree, ...], Tree | None]:
        """What is in the brackets, and apart from it what follows a semicolon."""
        cursor = self.cursor
        wrapped, last = cursor.accept("{"), None
        cursor.expect("(")
        arguments, end = self.listed(")", *closing)
        if end == ";":
            with cursor.deeper():
                last = self.expression()
            cursor.expect(")")
        if wrapped:
            cursor.expect("}")
        return tuple(arguments), last

    def _nested_sum(self, head: str, indices: tuple[Tree, ...], order: Tree | None) -> Tree:
        cursor = self.cursor
        names = free_names(Seq(indices))
        is_tight = cursor.peek() == "(" and not cursor.gap.replace(r"\left", "")
        has_colors = cursor.peek() == "(" and is_tight and _has_semicolon(cursor)
        if head == "H" and len(indices) == 1 and not has_colors:
            if names or order or not is_tight:
                self._check_factor(is_tight, names)
                self.integers |= names
                return Call("harmonic", (*indices, *([order] if order else [])))
        counts = names & {"n", "N", *self.bound} and not has_colors
        if head == "H" and len(indices) == 2 and not order and not self._is_called():
            if free_names(indices[0]):  # H_{n,2}, as reference works write it
                self.integers |= names
                return Call("harmonic", indices)
        if head == "H" and counts:
            raise InputError(
                "H with these subscripts is ambiguous: write H_n^{(2)} for a harmonic number, "
                "or H_{s,2}(1, 1; n) for a nested sum"
            )
        if order:
            raise InputError(f"{head} with these indices takes no superscript in brackets")
        if not self._is_called():
            if head != "S":
                raise InputError(f"{head} with these indices needs its argument in brackets")
            if names:
                return Call(UNKNOWN_SEQUENCE + head, indices)
            return checked("S", (self._named("N" if "N" in self._bare else "n"), Seq(indices)))
        arguments, upper = self._arguments(";")
        if head == "HPL":
            return checked(head, (Seq(indices), *arguments, *([upper] if upper else [])))
        if upper is not None:
            colors = (
                [Seq(arguments)]
                if set(arguments) != {Num(1)} or len(arguments) != len(indices)
                else []
            )
            self.integers |= free_names(upper)
            return checked(head, (upper, Seq(indices), *colors))
        names = free_names(arguments[0])
        is_fraction = isinstance(arguments[0], Num) and arguments[0].q > 1
        if indices and (is_fraction or (names and names <= set("xyz") - set(self.bound))):
            raise InputError(
                rf"{head} at this argument is ambiguous: for a polylogarithm write "
                rf"\mathrm{{HPL}}_{{1,2}}(x), and for a sum up to x write {head}_{{1,2}}(1, 1; x)"
            )
        self.integers |= names
        return checked(head, (*arguments, Seq(indices)))

    def _check_factor(self, is_tight: bool, names: set[str]) -> None:
        """H_n(n + 1) is a product. In H_s(n + 1) the s may be a weight."""
        cursor = self.cursor
        if is_tight and not cursor.ahead(_MINUS_ONE) and (inside := cursor.ahead(_FLAT_BRACKET)):
            weights = names - {"n", "N", *self.bound, *self.integers, *inside[0]}
            if weights or cursor.ahead(_ONE_LETTER) or cursor.ahead(_ONE_NUMBER):
                raise InputError(
                    r"H_n(x) is ambiguous; write H_n \cdot x for a product, "
                    "H_n^{(x)} for an order, or H_{1}(x; n) for a color"
                )

    def _operator(self, head: str, scripts: _Scripts) -> Tree:
        cursor = self.cursor
        if (
            scripts.order
            or scripts.label
            or (isinstance(scripts.power, Num) and scripts.power.p < 0)
        ):
            raise InputError(rf"\{head} with this script may be another function; spell it out")
        with cursor.deeper():
            if cursor.peek() in BRACKETS:
                closing = BRACKETS[cursor.next()]
                arguments = tuple(self.listed(closing)[0])
            elif cursor.peek() == "{":
                arguments = (self.argument(),)
            else:
                arguments = (self.factor(),)
                more = cursor.ahead(_MORE_OPERAND) and not cursor.gap.strip()
                if more or (head != "log" and cursor.peek() == "/"):
                    raise InputError(
                        rf"the argument of \{head} is ambiguous; write \{head}(a b) or \{head}(a) b"
                    )
        tree = checked(head, arguments)
        if scripts.indices is None:
            return tree
        return product((tree, reciprocal(checked(head, scripts.indices))))

    def _function(self, name: str, scripts: _Scripts, declared: bool) -> Tree | None:
        """A letter that usually names a function, before a bracket."""
        if name in POLYGAMMA_HEADS and not scripts.label:
            self.met_polygamma = True
            order = (scripts.order,) if scripts.order else scripts.indices or ()
            arguments = self._arguments()[0]
            return (
                polygamma((*order, *arguments), name) if order else named_polygamma(name, arguments)
            )
        if name == "H" and not scripts.label:
            arguments = (*self._arguments()[0], *([scripts.order] if scripts.order else []))
            return harmonic_number(arguments)
        if scripts.label or scripts.indices is not None or scripts.order:
            return None
        if name == "Gamma":
            return gamma(self._arguments()[0], name)
        if name in _HEADS:
            return checked(name, self._arguments()[0])
        return unknown_function(name, self._arguments()[0]) if declared else None

    def _plain(self, name: str, scripts: _Scripts) -> Tree:
        """A parameter, an index or a term of a sequence; or else a function that is not known."""
        tree: Tree
        stem, has_subscript = name, scripts.label or scripts.indices is not None
        is_short = isinstance(scripts.order, Sym) or (
            type(scripts.order) is Num and scripts.order.p > 0
        )
        if scripts.order and (has_subscript or is_short):
            raise InputError(
                "a superscript in brackets is ambiguous: it may be a power or an order; "
                "write a^{2} for the power, or \\operatorname{a}(k, 2) for an unknown function"
            )
        if scripts.indices is not None:
            self.integers |= free_names(Seq(scripts.indices))
            if name == "delta" and len(scripts.indices) == 2:
                return Call("delta", (difference(*scripts.indices),))
            tree = Call(UNKNOWN_SEQUENCE + name, scripts.indices)
        else:
            name = f"{name}_{scripts.label}" if scripts.label else name
            tree = self._named("EulerGamma" if (stem, scripts.label) == ("gamma", "E") else name)
        raised = scripts.power or scripts.order
        is_plain = name in CONSTANTS or (raised and not has_subscript and stem not in FUNCTION_LIKE)
        if self._is_called() and (not is_plain or self.cursor.ahead(_ONE_LETTER)):
            if not self._is_factor(stem, name):
                if not self.reader.in_file or scripts.indices is not None:
                    raise InputError(_function_or_factor(self.cursor, stem, name))
                self.reader.unknown.add(name)
                return unknown_function(name, self._arguments()[0])
        return Pow(tree, scripts.order) if scripts.order else tree

    def _is_factor(self, stem: str, name: str) -> bool:
        """Whether the bracket that follows this name multiplies it."""
        cursor = self.cursor
        if name in self.bound or name in ("n", "N", "k") or cursor.ahead(_MINUS_ONE):
            return True
        if cursor.peek() == "{" or cursor.ahead(_ONE_LETTER):
            return cursor.peek() == "{" and bool(cursor.gap)
        is_apart = re.match(r"\s+\\left|\s*\\[,;: ]", cursor.gap) and stem not in FUNCTION_LIKE
        return bool(is_apart) or name in self._bare or name in self._defined


def _has_semicolon(cursor: Cursor) -> bool:
    """Whether the bracket that opens here holds a semicolon of its own."""
    depth = 0
    for mark in _BRACKET_MARKS.finditer(cursor.code, cursor.offset, cursor.end):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth == 0 or (mark[0] == ";" and depth == 1):
            return mark[0] == ";"
    return False


def _function_or_factor(cursor: Cursor, stem: str, name: str) -> str:
    if cursor.ahead(_ONE_LETTER) or (len(stem) > 1 and stem not in LETTERS):
        return f"unknown function {quoted(name)}"
    return (
        f"{quoted(name)} before a bracket is ambiguous; write \\cdot between them for a product, "
        f"or \\operatorname{{f}}(...) for an unknown function"
    )
