"""Writes einsum expressions. The library reads them."""

import operator
import string
from collections.abc import Iterable, Sequence
from typing import Any

Term = tuple[int, ...]

# NumPy's labels, in the order of its numbers for them.
_LETTERS = string.ascii_uppercase + string.ascii_lowercase


def _letter(number: int) -> str:
    # Past the surrogates, which UTF-8 cannot hold.
    return _LETTERS[number] if number < len(_LETTERS) else chr(0xE000 + number)


def spell(terms: Sequence[Iterable[int]]) -> str:
    """The expression for the labels of the inputs and, last, of the output.

    It keeps their order, and NumPy can read it if there are at most 52.
    """
    labels = sorted({label for term in terms for label in term})
    letters = {label: _letter(number) for number, label in enumerate(labels)}
    *inputs, output = ("".join(map(letters.__getitem__, term)) for term in terms)
    return ",".join(inputs) + "->" + output


def _spell_sublist(sublist: Iterable[Any]) -> str:
    letters = []
    for label in sublist:
        if label is Ellipsis:
            letters.append("...")
        elif 0 <= operator.index(label) < len(_LETTERS):
            letters.append(_LETTERS[label])
        else:
            raise ValueError(f"einsum: the label {label} is not from 0 to 51")
    return "".join(letters)


def split_arguments(arguments: tuple[Any, ...]) -> tuple[str, tuple[Any, ...]]:
    """The expression and the operands, from either of the forms that NumPy takes."""
    if len(arguments) < 2:
        raise ValueError("einsum: it takes subscripts and at least one operand")
    if isinstance(arguments[0], str):
        return arguments[0], arguments[1:]
    if isinstance(arguments[0], bytes):
        return arguments[0].decode(), arguments[1:]
    subscripts = ",".join(map(_spell_sublist, arguments[1::2]))
    if len(arguments) % 2:
        subscripts += "->" + _spell_sublist(arguments[-1])
    return subscripts, arguments[:-1:2]
