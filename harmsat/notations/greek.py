"""The Greek letters, which LaTeX and Wolfram spell out."""

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
SMALL = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
# Second shapes, which are other names than the letters above.
VARIANTS = {"epsilon": "ϵ", "theta": "ϑ", "kappa": "ϰ", "pi": "ϖ", "rho": "ϱ", "phi": "ϕ"}
