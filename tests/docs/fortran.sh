#!/usr/bin/env bash
# Every Fortran block of the README and docs/ is a program that runs. If the next block of the page
# is a text block, with only blank lines between them, that is what the program prints.
set -euo pipefail
# shellcheck source=tests/fortran/programs.sh
source "$WEFT_SOURCE/tests/fortran/programs.sh"

awk '
    /^```/ && inside { inside = 0; close(file); next }
    /^```/ {
        inside = 1
        file = $0 == "```text" && program ? program ".txt" : "/dev/null"
        program = ""
        if ($0 == "```fortran") file = (program = "block" ++count) ".f90"
        next
    }
    inside { print >file; next }
    NF { program = "" }' "$WEFT_SOURCE/README.md" "$WEFT_SOURCE"/docs/*.md

for block in block*.f90; do
    program=${block%.f90}
    head -n 1 "$block"
    build_program "$program" -I"$WEFT_BUILD" "$block" "$WEFT_BUILD/libweft-fortran.la"
    "./$program" >printed
    [[ ! -f $program.txt ]] || diff -u "$program.txt" printed
done
