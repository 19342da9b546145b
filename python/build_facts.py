"""Tells each of the two builds what the other knows, so that nothing is listed twice.

Usage: build_facts.py version               Weft's version, for Meson
       build_facts.py lists CONDITION...    the sources and flags of Autotools, for Meson
       build_facts.py headers               the flags for Python's and NumPy's headers, for configure
"""

import re
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent

# Each of Meson's lists, with the variables of Automake that make it up.
SOURCES = {
    "core": "$(libcore_la_SOURCES) $(libdecomp_la_SOURCES)",
    "runtime": "$(libruntime_la_SOURCES)",
    "leaves": "$(leaf_sources)",
    "extension": "$(extension_sources)",
}
FLAGS = {
    "WEFT_CFLAGS": ("m4/weft_compiler.m4", r'WEFT_CFLAGS="(.*?)"'),
    "AVX2_CFLAGS": ("m4/weft_isa.m4", r'AVX2_CFLAGS="(.*?)"'),
    "AVX512_CFLAGS": ("m4/weft_isa.m4", r'AVX512_CFLAGS="(.*?)"'),
    "JUMP_CFLAGS": ("m4/weft_isa.m4", r"for weft_flag in (.*?);"),
}


def read(file: str) -> str:
    return (TOP / file).read_text(encoding="utf-8")


def find(file: str, pattern: str) -> str:
    match = re.search(pattern, read(file))
    if not match:
        sys.exit(f"{file} has nothing that matches {pattern}")
    return match[1]


def active_lines(file: str, conditions: set[str]) -> Iterator[str]:
    """The lines of an Automake file and of those it includes, where the conditions allow."""
    holds: list[bool] = []
    for line in read(file).replace("\\\n", " ").splitlines():
        word, _, rest = line.partition(" ")
        if word == "if":
            holds.append((rest.lstrip("!") in conditions) != rest.startswith("!"))
        elif word == "else":
            holds[-1] = not holds[-1]
        elif word == "endif":
            holds.pop()
        elif all(holds) and word == "include":
            yield from active_lines(rest, conditions)
        elif all(holds):
            yield line


def read_variables(conditions: set[str]) -> dict[str, str]:
    variables: dict[str, str] = {}
    for line in active_lines("Makefile.am", conditions):
        if match := re.fullmatch(r"(\w+) *(\+?)=(.*)", line):
            name, adds, words = match.groups()
            variables[name] = (variables.get(name, "") if adds else "") + " " + words
    return variables


def expand(text: str, variables: dict[str, str]) -> str:
    return re.sub(r"\$\((\w+)\)", lambda m: expand(variables[m[1]], variables), text)


def print_lists(conditions: set[str]) -> None:
    # The extension brings its own LAPACKE.
    variables = read_variables(conditions | {"HAVE_LAPACKE"})
    for name, text in SOURCES.items():
        files = expand(text, variables).split()
        print(f"{name}:", *(file for file in files if file.endswith(".c")))
    for name, (file, pattern) in FLAGS.items():
        print(f"{name}:", find(file, pattern))


def print_headers() -> None:
    import numpy

    python = sysconfig.get_path("include")
    if sys.hexversion < 0x030A0000 or not Path(python, "Python.h").exists():
        sys.exit("pyweft needs Python 3.10 or later, and the package python3-dev")
    print("-isystem", numpy.get_include(), "-isystem", python)


if __name__ == "__main__":
    if sys.argv[1:] == ["version"]:
        print(find("configure.ac", r"AC_INIT\(\[Weft\], \[(.*?)\]"))
    elif sys.argv[1:2] == ["lists"]:
        print_lists(set(sys.argv[2:]))
    elif sys.argv[1:] == ["headers"]:
        print_headers()
    else:
        sys.exit(__doc__)
