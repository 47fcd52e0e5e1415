"""One grammar serves every notation but LaTeX; each has its own tokens and its own functions."""

from harmonic_terms.errors import InputError
from harmsat.notations.readers.plain import PlainReader
from harmsat.notations.readers.reader import NotationReader
from harmsat.notations.source import NOTATIONS


def reader_for(notation: str) -> type[NotationReader]:
    match notation:
        case "plain":
            return PlainReader
        case "maxima":
            from harmsat.notations.readers.maxima import MaximaReader

            return MaximaReader
        case "wolfram":
            from harmsat.notations.readers.wolfram import WolframReader

            return WolframReader
        case "form":
            from harmsat.notations.readers.form import FormReader

            return FormReader
        case "latex":
            from harmsat.notations.readers.latex import LatexReader

            return LatexReader
    raise InputError(f"cannot read the notation {notation!r}; choose {', '.join(NOTATIONS)}")
