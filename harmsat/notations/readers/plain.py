"""The plain notation: Python and SymPy syntax, also as people type and paste it."""

import json

from harmonic_terms.errors import InputError
from harmonic_terms.syntax import (
    INDEX,
    SIGNATURES,
    Call,
    Num,
    Seq,
    Sym,
    Tree,
    free_names,
    substitute,
)
from harmsat.notations.positions import quoted
from harmsat.notations.readers.grammar import product, reciprocal
from harmsat.notations.readers.reader import STRING, SUM_LEVELS, NotationReader
from harmsat.notations.readers.scanner import WORD
from harmsat.notations.readers.signatures import check_height, checked, factorial_power, nested_sums

_ANY_STRING = rf"{STRING}|'[^'\\\n]{{1,999}}'"
_SYNONYMS = {"ln": "log", "ζ": "zeta", "summation": "Sum"}
_RISING, _FALLING = ("rf", "RisingFactorial", "pochhammer"), ("ff", "FallingFactorial")
_NUMBER_HEADS = ("Rational", "Integer")


def unquoted(string: str) -> str:
    if string[0] == "'":
        return string[1:-1]
    try:
        return str(json.loads(string))
    except ValueError:
        raise InputError(f"cannot read the name {quoted(string)}") from None


def _in_variable(polynomial: Tree, root: Sym) -> Tree:
    """SymPy lets a polynomial in one name go with a `Lambda` in another."""
    check_height(polynomial)
    names = free_names(polynomial)
    if root.name in names:
        return polynomial
    if len(names) != 1:
        raise InputError(f"the polynomial of RootSum must be written in {root.name}")
    return substitute(polynomial, {names.pop(): root})


def root_sum(arguments: tuple[Tree, ...]) -> Tree:
    match checked("RootSum", arguments).args:
        case polynomial, Call("Lambda", (Sym() as root, _)) as function:
            arguments = _in_variable(polynomial, root), function
    return Call("RootSum", arguments)


class PlainReader(NotationReader):
    title = "plain"
    number = rf"[0-9]{{1,3}}(?:_[0-9]{{3}})++(?![.0-9])|{NotationReader.number}"
    name = rf"Symbol\((?:{_ANY_STRING})\)|{WORD}"
    assignment = rf"(?P<name>{name})[^\S\n]*+=(?!=)"
    verbatim = _ANY_STRING

    def decoded(self, spelled: str) -> str:
        if spelled.startswith("Symbol("):
            return unquoted(spelled.removeprefix("Symbol(")[:-1])
        return super().decoded(spelled)

    def is_function(self, spelled: str) -> bool:
        known = SIGNATURES, _SYNONYMS, _NUMBER_HEADS, _RISING, _FALLING
        return any(spelled in heads for heads in known)

    def call(self, head: str, arguments: tuple[Tree, ...]) -> Tree:
        match _SYNONYMS.get(head, head), arguments:
            case "S" | "Rational" | "Integer", (Num() as number,):
                return number
            case "Rational", (Num() as p, Num() as q):
                return product((p, reciprocal(q)))
            case "Rational" | "Integer", _:
                raise InputError(f"{head} takes numbers, as in Rational(1, 2) and Integer(3)")
            case "Sum", (summand, *limits):
                self.added_height += SUM_LEVELS * len(limits)
                return nested_sums(summand, limits, head)
            case "P", _ if INDEX in self.defined:
                raise InputError("k is the index of P, so it cannot also be a defined name")
            case "Lambda", (Seq((variable,)), body):
                return checked("Lambda", (variable, body))
            case "RootSum", _:
                return root_sum(arguments)
        if head in _RISING or head in _FALLING:
            return factorial_power(arguments, head in _RISING, head)
        return checked(_SYNONYMS.get(head, head), arguments, head)
