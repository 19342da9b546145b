#!/usr/bin/env bash
# Draws the charts of a run, and writes report.html, which needs no other file. It is run in the
# folder that has results.csv and results.txt.
set -euo pipefail

charts=$(dirname "$0")/charts.gnuplot

escape() {
    sed -e 's/&/\&amp;/g' -e 's/</\&lt;/g' -e 's/>/\&gt;/g'
}

describe_machine() {
    date -u '+date:      %Y-%m-%d'
    echo "system:    $(uname -srm)"
    if [[ -r /proc/cpuinfo ]]; then
        sed -n '/^model name/{s/.*: */processor: /p;q;}' /proc/cpuinfo
        awk '/^MemTotal/ { printf "memory:    %.0f GiB\n", $2 / 2 ^ 20 }' /proc/meminfo
    else
        echo "processor: $(sysctl -n machdep.cpu.brand_string 2>/dev/null || echo unknown)"
    fi
    echo "options:   ${*:-none}"
    env | grep -E '^(WEFT|G?OMP|KMP)_[A-Z_]*=' | sed 's/^/variable:  /' || true
}

if ! command -v gnuplot >/dev/null; then
    echo "For charts, install the package gnuplot-nox."
elif (($(wc -l <results.csv) > 1)); then
    gnuplot "$charts"
fi

{
    echo '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Weft benchmark</title>'
    echo '<body style="font-family: sans-serif; margin: 2em"><h1>Weft benchmark</h1>'
    echo '<h2>Machine</h2><pre>'
    { describe_machine "$@" && sed '/^$/,$d' results.txt; } | escape
    echo '</pre>'
    for chart in scaling projection roofline; do
        [[ ! -s $chart.png ]] ||
            echo "<p><img alt=\"The $chart chart\" src=\"data:image/png;base64,$(base64 <"$chart.png" | tr -d '\n')\"></p>"
    done
    # Each table begins with its title, after an empty line.
    escape <results.txt | awk '
        /^$/ { if (open) print "</pre>"; title = open = 1; next }
        title { print "<h2>" $0 "</h2><pre>"; title = 0; next }
        open { print }
        END { if (open) print "</pre>" }'
    echo '</body></html>'
} >report.html
