#!/usr/bin/env bash
# Each public header compiles alone, and twice over, as strict C11 and as C++17.
set -euo pipefail
read -ra cc <<<"${WEFT_CC:?}"
read -ra cxx <<<"$WEFT_CXX"
flags=(-I. -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wundef -Werror -fsyntax-only)

cd "$WEFT_SOURCE/include"
for header in */*.h; do
    echo "$header"
    source=$(printf '#include <%s>\n' "$header" "$header")
    "${cc[@]}" -std=c11 -Wstrict-prototypes "${flags[@]}" -x c - <<<"$source"
    [[ -z $WEFT_CXX ]] || "${cxx[@]}" -std=c++17 "${flags[@]}" -x c++ - <<<"$source"
done

if [[ -z $WEFT_CXX ]]; then
    echo "The headers compile as C. For C++, install the package g++, then configure again."
    exit 77
fi
