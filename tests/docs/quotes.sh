#!/bin/bash
# The manual quotes the examples exactly. In the README or a page of docs/, the fenced block after
#   <!-- quote: examples/NAME.c -->   is that whole file, and the one after
#   <!-- output: examples/NAME -->    is what that program prints.
set -euo pipefail

block_after() {
    awk -v start="$2" 'NR > start && /^```/ { if (inside++) exit; next } inside' "$1"
}

checked=0
while IFS=: read -r page line marker; do
    read -r _ kind path _ <<<"$marker"
    echo "$page:$line: $kind $path"
    if [[ $kind == quote: ]]; then
        diff -u <(block_after "$WEFT_SOURCE/$page" "$line") "$WEFT_SOURCE/$path"
    else
        "$WEFT_BUILD/$path" | diff -u <(block_after "$WEFT_SOURCE/$page" "$line") -
    fi
    checked=$((checked + 1))
done < <(cd "$WEFT_SOURCE" && grep -HnE '^<!-- (quote|output): ' README.md docs/*.md)
((checked > 0))
