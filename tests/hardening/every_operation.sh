#!/usr/bin/env bash
# Every public function that takes a context and can fail is among those whose allocations the
# tests of this folder refuse.
set -euo pipefail
cd "$WEFT_SOURCE"

declared=$(cat include/weft/*.h | tr -d '\n' |
    grep -oE 'weft_status +weft_[a-z0-9_]+\( *const weft_context' | grep -oE 'weft_[a-z0-9_]+\(' |
    tr -d '(' | grep -v '^weft_context_')
tests=$(cat tests/hardening/*allocations.c)

status=0
for function in $declared; do
    # A macro that is given the bare name calls both forms.
    name=${function#weft_}
    [[ $tests =~ $function\(|[A-Z]\(${name#iter_}[,\)] ]] && continue
    echo "No test refuses the allocations of $function."
    status=1
done
exit "$status"
