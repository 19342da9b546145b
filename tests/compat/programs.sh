#!/usr/bin/env bash
# Programs that are compiled against a release's headers run on today's shared libraries, and print
# the same numbers. Against today's headers they compile without a change, and do the same.
set -euo pipefail
read -ra cc <<<"$WEFT_CC"
libraries=$WEFT_BUILD/.libs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [[ ! -f $libraries/libweft.so ]]; then
    echo "This build has no shared ELF libraries."
    exit 77
fi
flags=(-L"$libraries" -lweft-tapp -lweft -lm)
[[ ! -f $libraries/libweft-decomp.so ]] || flags=(-DWITH_DECOMP "${flags[@]}" -lweft-decomp)

# The name by which an old program asks for each library still leads to it.
check_sonames() {
    local soname
    while read -r soname; do
        [[ $soname != libweft-@(decomp|fortran).* || -f $libraries/${soname%.*} ]] || continue
        [[ $libraries/$soname -ef $libraries/${soname%.*} ]] ||
            { echo "Programs of this release need $soname." && exit 1; }
    done <sonames
}

# The form in which a tensor is printed may change.
numbers() {
    grep -oE -- '-?[0-9][0-9.]*(e[-+][0-9]+)?' "$1" || (($? == 1))
}

# SOURCE FOLDER-OF-HEADERS
run() {
    echo "$1 with $2"
    "${cc[@]}" -std=c11 -Wall -Werror -I"$2" -I"$2/weft-tapp" "$1" -o program "${flags[@]}"
    LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} ./program >printed
}

for archive in "$WEFT_SOURCE"/tests/compat/weft-*.tar.gz; do
    cd "$(mktemp -d "$work/release.XXXXXX")"
    tar -xzf "$archive"
    check_sonames
    [[ -f $libraries/libweft-decomp.so ]] || rm programs/decomp.c
    for headers in include "$WEFT_SOURCE/include"; do
        run "$WEFT_SOURCE/tests/compat/caller.c" "$headers"
        for source in programs/*.c; do
            run "$source" "$headers"
            diff -u <(numbers "${source%.c}.txt") <(numbers printed)
        done
    done
done
