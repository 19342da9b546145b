#!/usr/bin/env bash
# Every function, type and constant of a release's headers is unchanged, as abidiff judges it, and
# the libraries still export the functions. Additions are allowed.
#
# abidiff compares two small libraries that point at each released function, one compiled against
# the release's headers and one against today's. So it sees just what a user's compiler sees, on any
# processor, and the structs behind opaque handles are free to change.
set -euo pipefail
export LC_ALL=C
read -ra cc <<<"$WEFT_CC"
read -ra nm <<<"$NM"
libraries=$WEFT_BUILD/.libs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if ! command -v abidiff >/dev/null; then
    echo "This test needs abidiff: install the package abigail-tools."
    exit 77
elif [[ ! -f $libraries/libweft.so ]]; then
    echo "This build has no shared ELF libraries."
    exit 77
fi

# The functions whose declaration begins in a certain way: PATTERN HEADER...
functions() {
    cat "${@:2}" | grep -v '^#' | tr '\n' ' ' | grep -oE "($1) [^(;]*\(" | grep -oE '\w+\($' |
        tr -d '(' | sort -u
}

# The enumerators, and the macros that are numbers. Needs the includes in probe.c.
constants() {
    "${cc[@]}" -Iinclude -E -P probe.c | grep -oE '\b(WEFT|TAPP)_[A-Z0-9_]+\b' | sort -u
    "${cc[@]}" -Iinclude -E -dM probe.c | awk '$2 ~ /^(WEFT|TAPP)_/ && $3 ~ /^[(-]*[0-9]/ { print $2 }'
}

write_probe() {
    local name names
    (cd include && printf '#include <%s>\n' */*.h) >probe.c
    names=$(constants)
    for name in $names; do
        echo "enum value_of_$name { is_$name = $name } constant_$name;"
    done >>probe.c
    functions 'WEFT_API|TAPP_EXPORT|static inline' include/*/*.h |
        sed 's/.*/__typeof__(&) *function_&;/' >>probe.c
}

check_exports() {
    [[ -f $libraries/libweft-decomp.so ]] || rm include/weft/decomp.h
    functions 'WEFT_API|TAPP_EXPORT' include/*/*.h >released
    "${nm[@]}" -D --defined-only "$libraries"/libweft*.so | awk '{ print $3 }' | sort -u >exported
    if comm -23 released exported | grep .; then
        echo "The libraries no longer export these functions."
        exit 1
    fi
}

for archive in "$WEFT_SOURCE"/tests/compat/weft-*.tar.gz; do
    cd "$(mktemp -d "$work/release.XXXXXX")"
    tar -xzf "$archive"
    write_probe
    echo "$archive: $(grep -c ' constant_' probe.c) constants, $(grep -c '\*function_' probe.c) functions"
    "${cc[@]}" -std=c11 -gdwarf-4 -shared -fPIC -Iinclude probe.c -o released.so
    "${cc[@]}" -std=c11 -gdwarf-4 -shared -fPIC -I"$WEFT_SOURCE/include" probe.c -o today.so
    abidiff --fail-no-debug-info --no-default-suppression released.so today.so
    check_exports
done
