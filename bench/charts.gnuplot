# Draws projection.png, scaling.png and roofline.png from results.csv, in the current folder.
set datafile separator ","
set terminal png size 900,520 font "sans,10"
set border 3
set tics nomirror
set grid
set key top left

# The projection's means are over the cases that memory does not limit, and the measured mean is
# over the same cases.
mean_of(suite) = "< awk -F'\",' -v suite=".suite." '" . \
    'FNR == 1 { pass++ } { split($1, head, ",\""); split($2, cell, ",") }' . \
    'pass == 1 && head[1] == "projection" && cell[13] == "arithmetic" { chosen[head[2]] }' . \
    'pass == 2 && head[1] == suite && head[2] in chosen && cell[8] > 0 ' . \
    '{ sum[cell[2]] += log(cell[8]); count[cell[2]]++ }' . \
    'END { for (t in sum) print t "," exp(sum[t] / count[t]) }' . \
    "' results.csv results.csv | sort -n"
has_rows(suite) = system(mean_of(suite)[3:]) ne ""
if (has_rows("projection")) {
    set output "projection.png"
    set title "Projected speed-up of the contractions that arithmetic limits (geometric mean)"
    set xlabel "threads"
    set ylabel "speed-up"
    set logscale xy 2
    set xrange [0.9:150]
    set yrange [0.9:150]
    measured = ', mean_of("contractions") with linespoints linewidth 2 pointtype 7 title "measured"'
    eval 'plot x with lines linecolor "gray" title "ideal", ' . \
         'mean_of("projection") with linespoints dashtype 2 pointtype 6 ' . \
             'title "projected, not measured", ' . \
         'mean_of("projection-unequal") with linespoints dashtype 3 pointtype 4 ' . \
             'title "projected, every third core at half speed"' . \
         (has_rows("contractions") ? measured : '')
    unset logscale
    set autoscale
}

every_suite = system("tail -n +2 results.csv | cut -d, -f1 | uniq | grep -v -e small -e placement -e projection")
if (words(every_suite) == 0) { exit }
in_suite(i) = strcol("suite") eq word(suites, i)
stats "results.csv" using (strstrt(strcol("suite"), "projection") ? 0 : column("threads")) nooutput
most = STATS_max

# A legend lists only the suites that have points in its chart.
keep_suites_with_points = 'suites = ""; do for [name in every_suite] { \
    stats "results.csv" using (strcol("suite") eq name && has_point(0) ? 1 : 0) nooutput; \
    if (STATS_max > 0) { suites = suites . " " . name } }'

has_point(unused) = column("speed_up") > 0
eval keep_suites_with_points
scaling_suites = suites
has_point(unused) = column("threads") == most && column("gflops") > 0
eval keep_suites_with_points
roofline_suites = suites

suites = scaling_suites
if (words(suites) > 0) {
    set output "scaling.png"
    set title "Speed-up over one thread"
    set xlabel "threads"
    set ylabel "speed-up"
    set xrange [0.8:most * 1.15]
    set yrange [0:most * 1.15]
    set xtics 1 > most / 8 ? 1 : int(most / 8)
    plot x with lines linecolor "gray" title "ideal", \
         for [i = 1:words(suites)] "results.csv" \
             using (column("threads") * (1 + (i - words(suites) / 2.0) * 0.012)): \
                   (in_suite(i) && column("speed_up") > 0 ? column("speed_up") : NaN) \
             with points pointtype 7 pointsize 0.7 title word(suites, i)
}

on_all(name) = column("threads") == most && column("gflops") > 0 ? column(name) : NaN
set autoscale
suites = roofline_suites
if (words(suites) == 0) { exit }
stats "results.csv" using (on_all("peak_gflops")):(on_all("memory_gbytes")) nooutput
set output "roofline.png"
set title sprintf("Roofline on %d threads", most)
set xlabel "operations per byte of operands"
set ylabel "GFLOP/s"
set logscale xy
set xtics autofreq
set samples 1000
set key bottom right
# Cases in single and in double precision have a peak each.
roof(x, peak) = x * STATS_max_y < peak ? x * STATS_max_y : peak
plot roof(x, STATS_max_x) \
         with lines linecolor "gray" linewidth 2 title "peak and streaming copy rate", \
     roof(x, STATS_min_x) with lines linecolor "gray" linewidth 2 notitle, \
     for [i = 1:words(suites)] "results.csv" \
         using (in_suite(i) ? on_all("flops_per_byte") : NaN):(on_all("gflops")) \
         with points pointtype 7 title word(suites, i)
