"""Turn the text of the participants table into variables."""

import re
from typing import Any

from restropy.common.text import folded, is_missing, parse_number
from restropy.ingest.participants import find_detail

Details = dict[str, dict[str, str]]  # by subject, then by column
_SEXES = {"m": "male", "man": "male", "boy": "male", "f": "female", "w": "female", "woman": "female", "girl": "female"}


def columns_of(details: Details) -> list[str]:
    return list(dict.fromkeys(column for row in details.values() for column in row))


def is_numeric(details: Details, column: str) -> bool:
    texts = [row[column] for row in details.values() if not is_missing(row.get(column, ""))]
    numbers = sum(bool(re.match(r"[<>~≥≤ ]*[-+−]?[.,]?\d", text)) for text in texts)
    return column == find_detail("age", [column]) or 2 * numbers > len(texts)


def unreadable_numbers(details: Details, column: str) -> dict[str, str]:
    """Entries such as 89+ in a column of numbers, by subject."""
    texts = {subject: row.get(column, "") for subject, row in details.items()} if is_numeric(details, column) else {}
    return {subject: text for subject, text in texts.items() if not is_missing(text) and parse_number(text) is None}


def variable(details: Details, column: str, subjects: list[str]) -> list[Any]:
    """Numbers or levels, with None where there is no usable entry."""
    texts = [details[subject].get(column, "") for subject in subjects]
    if is_numeric(details, column):
        return list(map(parse_number, texts))
    synonyms = _SEXES if column == find_detail("sex", [column]) else {}
    return [None if is_missing(text) else synonyms.get(folded(text), folded(text)) for text in texts]


def covariates_of(details: Details, names: list[str], subjects: list[str]) -> dict[str, list[Any]]:
    columns = [find_detail(name, columns_of(details)) for name in names]
    return {column: variable(details, column, subjects) for column in columns if column}
