"""Every built-in rule. Within a stage, an earlier rule is tried before a later one."""

from importlib import import_module

from rewrites.registry import REGISTERED

_FAMILIES = (
    "normalization",
    "factorization",
    "sums",
    "recurrence_solutions",
    "infinity",
    "telescoping",
    "deletion",
    "newton",
    "descent",
    "transport",
    "shifts",
    "residues",
    "stuffle",
    "dilation",
    "multiples",
    "limits",
)
_MODULES = [import_module(f"rewrites.{name}").__name__ for name in _FAMILIES]

RULES = tuple(sorted(REGISTERED, key=lambda rule: _MODULES.index(rule.function.__module__)))
