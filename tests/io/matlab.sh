#!/bin/bash
# Runs what the MATLAB writer writes in Octave: the cases of matlab_cases.c, and the scripts of
# examples/matlab.c.
set -euo pipefail

fail() {
    echo "$*" >&2
    exit 1
}

run_octave() {
    octave-cli --norc --no-history --quiet --path "$WEFT_SOURCE/tests/io" "$1"
}

command -v octave-cli >/dev/null || fail "This test needs Octave: install the package octave."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

WEFT_SCRIPT=cases.m LC_ALL=C "$WEFT_BUILD/tests/io/matlab_cases"
run_octave cases.m
sed 's/^X = \[ 0.1 ;/X = [ 0.10000000000000002 ;/' cases.m >wrong.m
if run_octave wrong.m 2>/dev/null; then
    fail "The cases accepted a number that is wrong in its last bit."
fi

# A locale with a decimal comma must change nothing. Few machines have one, so it is made here.
# localedef complains of the categories that it lacks, and with -c writes it all the same.
printf '%s\n' '<code_set_name> DIGITS' CHARMAP '<U0000>..<U007F> \x00' 'END CHARMAP' >charmap
printf '%s\n' LC_NUMERIC 'decimal_point "<U002C>"' 'thousands_sep ""' 'grouping -1' \
    'END LC_NUMERIC' >definition
localedef -c -f ./charmap -i ./definition ./comma >/dev/null 2>&1 || true
WEFT_SCRIPT=comma.m LOCPATH=$work LC_ALL='' LC_NUMERIC=comma "$WEFT_BUILD/tests/io/matlab_cases"
[[ $(head -n 1 comma.m) == '% separator ,' ]] || fail "The locale was not adopted."
cmp <(tail -n +2 cases.m) <(tail -n +2 comma.m)

"$WEFT_BUILD/examples/matlab" >verify.m
run_octave verify.m | grep 'agree'

# Each of Weft's results in turn gets a wrong first element, which the script must notice.
for result in Y Z W; do
    sed -E "/^$result = /s/\[ -?[0-9.]+/[ 12345/" verify.m >wrong.m
    if run_octave wrong.m 2>errors; then
        fail "The script accepted a wrong $result."
    fi
    grep 'differs' errors
done
