#!/usr/bin/env bash
# Every C block of the README and docs/ compiles, unless it quotes an example (see quotes.sh).
# Its includes and functions come first. The statements after them become the body of a function,
# whose parameters the line before the block may name:
#   <!-- given: weft_tensor *a, int mode -->
set -euo pipefail
read -ra cc <<<"$WEFT_CC"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cd "$WEFT_SOURCE"
awk -v work="$work" '
    function write(    file, i) {
        file = work "/" ++files ".c"
        print "#include <math.h>\n#include <stdio.h>\n#include <weft/weft.h>" >file
        for (i = 0; i <= count; i++) {
            if (i) print line[i] >file
            if (i == top) print "void fragment(" given ") {" >file
            if (i == 0 || i == top) printf "#line %d \"%s\"\n", start + i + 1, FILENAME >file
        }
        print "}" >file
        close(file)
    }
    /^ *```/ && inside {
        if (is_c && !quoted) write()
        inside = 0
        next
    }
    /^ *```/ {
        inside = 1; start = FNR; count = top = in_function = 0
        is_c = /``` *[cC] *$/
        quoted = previous ~ /^<!-- quote: /
        given = previous
        if (!sub(/^ *<!-- given: /, "", given) || !sub(/-->$/, "", given)) given = "void"
        next
    }
    inside {
        line[++count] = $0
        if (/^[{]/) in_function = 1
        if (/^#include/ || (in_function && /^[}]/)) { top = count; in_function = 0 }
    }
    (inside ? !is_c && !quoted : /^    /) && /weft_[a-z_]+\(.*;/ {
        print FILENAME ":" FNR ": code that is not compiled: put it in a ```c block, or quote it"
        failed = 1
    }
    { previous = $0 }
    END { exit failed }' README.md docs/*.md

for fragment in "$work"/*.c; do
    grep -m 1 '^#line' "$fragment"
    "${cc[@]}" -std=c11 -Iinclude -Iinclude/weft-tapp -Wall -Wpedantic -Werror -Wno-unused \
        -Wno-unused-but-set-parameter -Wno-unknown-pragmas -fsyntax-only "$fragment"
done
