from harmsat.notations.documents import read_file


def read_statements(text, notation=None, defined=None):
    """The formulas of a file in which no statement may fail."""
    statements = read_file(text, notation, defined)
    for statement in statements:
        if statement.kind == "error":
            raise statement.cause
    return [source for statement in statements for source in statement.sources]
