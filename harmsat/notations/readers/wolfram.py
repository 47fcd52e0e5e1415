"""The Wolfram Language: its own sums, the paper's heads, and HarmonicSums' `S` and `H`."""

import re
from collections.abc import Mapping
from typing import cast

from harmonic_terms.errors import InputError
from harmonic_terms.syntax import (
    CONSTANTS,
    SIGNATURES,
    Call,
    Num,
    Pow,
    Seq,
    Sym,
    Tree,
    add,
    free_names,
    fresh_name,
    substitute,
)
from harmsat.notations import wolfram_names as names
from harmsat.notations.positions import quoted
from harmsat.notations.readers.grammar import SLOT, negated, product, reciprocal
from harmsat.notations.readers.paper_heads import ordinary_sum, polybase_sum
from harmsat.notations.readers.plain import unquoted
from harmsat.notations.readers.reader import DECIMAL, STRING, SUM_LEVELS, NotationReader
from harmsat.notations.readers.scanner import LETTER
from harmsat.notations.readers.signatures import (
    check_height,
    checked,
    factorial_power,
    nested_sums,
    shape,
)
from harmsat.notations.source import Style

_LETTER = rf"(?:(?!_){LETTER}|\$|\\\[[A-Za-z]++\])"
_NAME = rf"{_LETTER}(?:{_LETTER}|[0-9])*+|{STRING}"
_INTEGER = r"\s*+[-+−–]?\s*+[0-9]++\s*+"
# Only the text tells S[1, 2] from S[1, m] after m = 2, and from S[1, (2)].
_ALL_INTEGERS = re.compile(rf"S\s*+\[{_INTEGER}(?:,{_INTEGER})*+\]")
_NAMED_LIMIT = re.compile(rf"S\s*+\[(?:{_INTEGER},)++\s*+[nN]\s*+\]")
_LOADING = re.compile(r"<<[ ]*+[^\s\[\]]++|(?:Needs|Get|Clear|ClearAll)\[[^\[\]]*+\]")


def _iterator(limits: Tree) -> Tree:
    match limits:
        case Seq((index, upper)):
            return Seq((index, Num(1), upper))
        case Seq((index, lower, upper, step)):
            if step != Num(1):
                raise InputError("a Sum can only step by 1; rescale its index")
            return Seq((index, lower, upper))
    return limits


def _root_sum(functions: tuple[Tree, ...]) -> Tree:
    match functions:
        case Call("Lambda", (Sym(first), polynomial)), Call("Lambda", (Sym(second), summand)):
            check_height(Seq(functions))
            taken = (free_names(polynomial) - {first}) | (free_names(summand) - {second})
            root = Sym(fresh_name("x" if second == SLOT.name else second, taken))
            function = Call("Lambda", (root, substitute(summand, {second: root})))
            return checked("RootSum", (substitute(polynomial, {first: root}), function))
    raise InputError("RootSum takes two functions, as in RootSum[#^3 + 2 &, 1/# &]")


def _arithmetic(head: str, arguments: tuple[Tree, ...]) -> Tree | None:
    if shape(arguments).strip("x"):
        return None
    match head, arguments:
        case "Plus", _:
            return add(arguments)
        case "Times", _:
            return product(arguments)
        case "Power", (base, exponent):
            return Pow(base, exponent)
        case "Rational", (p, q):
            return product((p, reciprocal(q)))
        case "Complex", (real, imaginary):
            return add((real, product((imaginary, Sym("I")))))
        case "Log", (base, argument):
            return product((Call("log", (argument,)), reciprocal(Call("log", (base,)))))
        case "KroneckerDelta", (left, right):
            return Call("delta", (add((left, negated(right))),))
    return None


class WolframReader(NotationReader):
    title = "Wolfram"
    number = rf"{DECIMAL}(?:``?+[0-9.]*+)?(?:\*\^[-+]?[0-9]++)?"
    name = rf"{_NAME}|\#1?(?![0-9])"
    assignment = rf"(?P<name>{_NAME})[^\S\n]*+=(?!=)"
    call_bracket = "["
    list_bracket = "{"
    spaces_multiply = True

    def __init__(self, code: str, defined: Mapping[str, Tree]) -> None:
        super().__init__(code, defined)
        self._harmonic_sums = self._bare_sums = self._has_slots = False
        self._limit_implied = self._limit_named = False
        self._integers: set[str] = set()

    def decoded(self, spelled: str) -> str:
        if spelled[0] == "#":
            return SLOT.name
        quotes = spelled[0] == '"'
        name = unquoted(spelled) if quotes else super().decoded(names.without_escapes(spelled))
        if name in names.CONSTANTS and not quotes:
            return names.CONSTANTS[name]
        if name in CONSTANTS:
            raise InputError(
                f"{spelled} is ambiguous; write {names.spelling(name)} for the constant, "
                "or give the parameter another name"
            )
        return name

    def undefined(self, spelled: str) -> Tree:
        self._has_slots |= spelled[0] == "#"
        if spelled in names.HEADS:
            raise InputError(f"{spelled} needs its arguments in square brackets")
        if spelled in SIGNATURES and re.search(rf"\b{spelled}\(", self.code):
            raise InputError(
                f"{spelled}(...) would be a product in Wolfram notation; "
                "use one notation throughout, or write * before the bracket"
            )
        return super().undefined(spelled)

    def is_function(self, spelled: str) -> bool:
        return spelled in names.HEADS or spelled in ("S", "H")

    def is_skipped(self, start: int, end: int) -> bool:
        return _LOADING.fullmatch(self.code, start, end) is not None

    def finished(self, tree: Tree) -> Tree:
        if self._has_slots and SLOT.name in free_names(tree):
            raise InputError("a # stands outside any function; end the function with &")
        return tree

    def style(self) -> Style:
        return Style(self._harmonic_sums, self._bare_sums, integers=frozenset(self._integers))

    def call(self, head: str, arguments: tuple[Tree, ...]) -> Tree:
        match head, arguments:
            case "S", _:
                return self._weak_sum(arguments)
            case "H", (first, *others, argument):
                return checked("HPL", (Seq((first, *others)), argument), head)
            case "H", _:
                raise InputError(
                    "H[..., x] is a harmonic polylogarithm, and takes indices and an argument; "
                    "a harmonic number is HarmonicNumber[n]"
                )
            case "HarmonicNumber", (upper, weight, color):
                return checked("H", (upper, Seq((weight,)), Seq((color,))), head)
            case "HarmonicNumber", _:
                return checked("harmonic", arguments, head)
            case "Sum", (summand, *limits):
                self.added_height += SUM_LEVELS * len(limits)
                return nested_sums(summand, [_iterator(part) for part in reversed(limits)], head)
            case "Pochhammer" | "FactorialPower", _:
                return factorial_power(arguments, head == "Pochhammer", head)
            case "RootSum", _:
                return _root_sum(arguments)
            case "Function", (Seq((variable,)), body):
                return checked("Lambda", (variable, body), head)
        if head in names.ORDINARY_HEADS:
            return ordinary_sum(head, arguments)
        if head in names.POLYBASE_HEADS or head in names.AFFINE_HEADS:
            chain = polybase_sum(head, arguments, affine=head in names.AFFINE_HEADS)
            self.added_height = max(self.added_height, check_height(chain))
            return chain
        if (tree := _arithmetic(head, arguments)) is not None:
            return tree
        if head in names.FUNCTIONS:
            return checked(names.FUNCTIONS[head], arguments, head)
        raise InputError(f"{quoted(head)} cannot take these arguments")

    def _weak_sum(self, arguments: tuple[Tree, ...]) -> Tree:
        self._harmonic_sums = True
        if not arguments or type(arguments[-1]) is Seq:
            raise InputError("S takes indices, optionally a list of colors, and an upper limit")
        if type(arguments[-1]) is Num and _ALL_INTEGERS.match(self.code, self.offset):
            self._bare_sums = True
            self._limit_implied |= len(arguments) > 1
            arguments = (*arguments, cast("Tree", self.atom("n").meaning))
        elif type(upper := arguments[-1]) is Sym:
            self._integers.add(upper.name)
            self._limit_named |= bool(_NAMED_LIMIT.match(self.code, self.offset))
        if self._limit_implied and self._limit_named:
            raise InputError(
                "S[1, 2] is ambiguous beside S[1, n]: its last number may be an index or the "
                "upper limit; write S[1, 2, n] or S[1, (2)]"
            )
        *indices, last = arguments
        colors = [indices.pop()] if indices and type(indices[-1]) is Seq else []
        return checked("S", (last, Seq(tuple(indices)), *colors))
