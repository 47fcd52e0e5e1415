"""What a reader returns: a tree, and enough about its text to answer in the same manner."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from harmonic_terms.syntax import Call, Tree, free_names
from harmsat.notations.conventions import Conventions

NOTATIONS = ("plain", "wolfram", "form", "maxima", "latex")
WRITTEN_NOTATIONS = ("plain", "wolfram", "form", "latex")


def spelling_keys(call: Call) -> tuple[Hashable, ...]:
    """What a call's spelling is kept under, the most exact first. Reducing may reword a call."""
    return call, (call.head, frozenset(free_names(call))), call.head


@dataclass(frozen=True, slots=True)
class Style:
    """The spellings that a text chose where its notation has more than one."""

    harmonic_sums: bool = False
    """Wolfram: sums were written as HarmonicSums writes them, `S[1,-2,n]`."""
    bare_sums: bool = False
    """Wolfram: and with no upper limit, `S[1,-2]`."""
    wrapped_indices: bool = False
    """Wolfram: or with their indices as in FORM, `S[R[1,-2],n]`."""
    spellings: Mapping[Hashable, str] = field(default_factory=dict)
    """FORM: `delta` or `delta_`, and so on, under the `spelling_keys` of each call.
    Wolfram: `HPL`, if that head was used."""
    symbols: frozenset[str] = frozenset()
    """FORM: names such as `X` and `pi` that stood bare, where the default spelling differs."""
    keyword: str = "L"
    """FORM: `G` if the statement was global."""
    integers: frozenset[str] = frozenset()
    """Names that stood alone in the upper limit of a sum."""
    unknown: frozenset[str] = frozenset()
    """The unknown functions that a file called by their bare names."""
    decimals: bool = False
    """The statement of a file held a number with a decimal point."""


@dataclass(frozen=True, slots=True)
class Source:
    """One formula of the input. `text` is the formula as written, with its name.

    `notes` tell the user how it was read, where that is not plain to see.
    """

    tree: Tree
    notation: str
    style: Style
    name: str | None
    line: int
    text: str
    notes: tuple[str, ...] = ()
    conventions: Conventions = field(default_factory=Conventions)

    @property
    def answer_notation(self) -> str:
        """The notation to answer in when the user asks for none."""
        return self.notation if self.notation in WRITTEN_NOTATIONS else "plain"
