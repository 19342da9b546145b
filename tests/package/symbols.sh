#!/usr/bin/env bash
# Each shared library exports exactly the names in its .symbols file, and the headers declare
# exactly those. With --update, as `make update-symbols` runs it, it rewrites the files first.
set -euo pipefail
export LC_ALL=C
lists=$WEFT_SOURCE/tests/package
read -ra nm <<<"$NM"

if [[ ! -f $WEFT_BUILD/.libs/libweft.so ]]; then
    echo "This build has no shared ELF libraries."
    exit 77
fi

# Some linkers add the bounds of their sections.
exported() {
    "${nm[@]}" -D --defined-only "$1" |
        awk '$3 !~ /^(_init|_fini|_edata|_end|__bss_start)$/ { print $3 }' | sort
}

declared() {
    cat "$WEFT_SOURCE"/include/*/*.h | grep -v '^#' | tr '\n' ' ' |
        grep -oE '(WEFT_API|TAPP_EXPORT) [^(;]*\(' | grep -oE '\w+\($' | tr -d '(' | sort
}

for list in "$lists"/*.symbols; do
    name=$(basename "$list" .symbols)
    library=$WEFT_BUILD/.libs/$name.so
    [[ $name != libweft-decomp || -f $library ]] || continue
    [[ ${1-} != --update ]] || exported "$library" >"$list"
    if ! exported "$library" | diff -u "$list" -; then
        echo "$name exports other names than its list. If that is meant, run: make update-symbols"
        exit 1
    fi
    [[ $name == libweft-tapp ]] && prefix=TAPP_ || prefix=weft_
    if grep -v "^$prefix" "$list"; then
        echo "These names of $name do not begin with $prefix."
        exit 1
    fi
done
diff -u --label exported --label declared <(sort "$lists"/*.symbols) <(declared)
