#!/usr/bin/env bash
# The module's source as users compile it: alone, with checks, and with 64-bit default integers.
set -euo pipefail
read -ra cc <<<"${WEFT_CC:?}"
source=$WEFT_BUILD/fortran/weft.f90
# shellcheck source=tests/fortran/programs.sh
source "$WEFT_SOURCE/tests/fortran/programs.sh"

echo "Its constants are those of the C headers."
sed -nE 's/^ *integer.*parameter.* :: (weft_.*) = (.*)/\1 \2/p' "$source" |
    awk 'BEGIN { print "#include <weft/weft.h>" }
        { print "_Static_assert(" toupper($1) " == " $2 ", \"" $1 "\");" }
        END { exit NR == 0 }' >constants.c
"${cc[@]}" -I"$WEFT_SOURCE/include" -fsyntax-only constants.c

echo "Without stat, a failure ends the program with its message, also if there is an errmsg."
cat >stops.f90 <<'END'
use weft
real :: x(3) = 0, total
character(len=80) :: message
call weft_ttv(x, x, 2, total, errmsg=message)
end
END
build_program stops -I"$WEFT_BUILD" stops.f90 "$WEFT_BUILD/libweft-fortran.la"
if ./stops 2>stops.txt; then exit 1; fi
grep -F 'weft_ttv: A has order 1, and so no mode 2' stops.txt

[[ $("${fc[@]}" --version) == GNU* ]] || exit 0

echo "It has no variable that threads could share, even without -fopenmp."
"${fc[@]}" -fdefault-integer-8 -fcheck=all,no-recursion -c "$source"
if $NM weft.o | grep ' [bBdDC] ' | grep -vE '__(vtab|def_init)_'; then exit 1; fi
if grep -E '^[^!]*(subroutine|function) ' "$source" | grep -vE ' c_|recursive'; then exit 1; fi

echo "It works with 64-bit default integers, and within its bounds."
for test in errors plans; do
    build_program $test -O0 -fdefault-integer-8 "$WEFT_BUILD"/tests/fortran/{support,$test}.f90 \
        weft.o "$WEFT_BUILD/libweft.la"
    ./$test
done
