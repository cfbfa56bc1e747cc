"""Write words as text and LaTeX, and read them from text and from Sage's objects."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from ..inputs import is_sequence, plain_text, read_integer, shorten, split_entries

MACRON = "\u0304"

# A letter with the color that its notation gives it, if it gives one.
Symbol = tuple[int, "int | None"]


def symbol_text(letter: int, color: int, colored: bool) -> str:
    """Write 2^1 in a colored word, and -2 in a signed one."""
    return f"{letter}^{color}" if colored else f"{'-' * color}{letter}"


def symbol_latex(letter: int, color: int, colored: bool) -> str:
    """Write the color as an exponent, and the sign as an overline."""
    if colored:
        return f"{letter}^{{{color}}}"
    return rf"\overline{{{letter}}}" if color else str(letter)


def read_symbols(text: str, alphabet: int) -> list[Symbol]:
    """Read a word. With fewer than ten letters, separators between them are optional."""
    digits = "[0-9]" if alphabet < 10 else "[0-9]+"
    pattern = re.compile(rf"(-?)({digits})([{MACRON}\u0305]?)(?:\^([0-9]+))?")
    symbols: list[Symbol] = []
    for entry in split_entries(unicodedata.normalize("NFD", plain_text(text))):
        position = 0
        while position < len(entry):
            match = pattern.match(entry, position)
            if not match or sum(map(bool, match.group(1, 3, 4))) > 1:
                raise ValueError(
                    f"cannot read {shorten(entry[position:])} in a word; "
                    "write letters as 2, signed ones as -2, and colored ones as 2^1"
                )
            minus, letter, macron, color = match.groups()
            marked = read_integer(color, "a color") if color else 1 if minus or macron else None
            symbols.append((read_integer(letter, "a letter"), marked))
            position = match.end()
    return symbols


def symbols_of(value: Any, alphabet: int) -> list[Symbol]:
    """Read a word from text, a sequence of signed letters, or one of Sage's permutations."""
    if isinstance(value, str):
        return read_symbols(value, alphabet)
    if hasattr(value, "one_line_form"):
        value = value.one_line_form()
        if value and isinstance(value[0], tuple):
            return [(int(letter), int(color)) for color, letter in value]
    if not is_sequence(value):
        raise TypeError(f"a word is a list of letters or a string, not {shorten(value)}")
    if hasattr(value, "is_finite") and not value.is_finite():
        raise ValueError("a word must be finite; take a prefix, as in w[:10]")
    entries = [read_integer(entry, "a letter") for entry in value]
    return [(abs(entry), 1 if entry < 0 else None) for entry in entries]
