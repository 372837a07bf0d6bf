"""Yes and no, as people type them."""

from hybridopt.files.tables.table import Column

YES = {"yes", "y", "x", "true", "1", "1.0", "ja", "wahr", "是"}
YES |= {"oui", "vrai", "sí", "si", "sì", "sim", "verdadero", "verdadeiro", "tak", "evet", "да"}
NO = {"no", "n", "-", "false", "0", "0.0", "nein", "falsch", "否"}
NO |= {"non", "faux", "não", "nao", "falso", "nie", "hayır", "нет"}


def answers_in(column: Column) -> dict[int, bool]:
    """Read a column of yes and no, by row. Empty cells are left out."""
    answers = {row: text.casefold() for row, text in enumerate(column.texts()) if text}
    for row, answer in answers.items():
        if answer not in YES | NO:
            raise column.error(row, "is neither yes nor no. Write one of those.")
    return {row: answer in YES for row, answer in answers.items()}
