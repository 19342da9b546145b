# Expands a template of Fortran, which has no generic procedures over kinds, ranks or numbers of
# arguments. The result needs no preprocessor.
# Usage: awk -f expand.awk TEMPLATE
#
#   @include FILE          that file, from the template's folder
#   @for kind ... @end     the lines between for each floating kind, with @KIND@ and @TYPE@
#   @for count ... @end    for 1 to 8 inputs, with @COUNT@, @INPUTS@, @OUTPUT@ and @OPERANDS@
#   @for rank ... @end     for ranks 1 to 15, with @RANK@ and @SUBSCRIPTS@

function fail(reason) {
    print "expand.awk: " reason | "cat >&2"
    exit 1
}

function read_file(path,    line, word, status) {
    while ((status = getline line <path) > 0) {
        split(line, word)
        if (word[1] == "@include") read_file(folder word[2])
        else lines[++total] = line
    }
    if (status < 0) fail("cannot read " path)
    close(path)
}

# Each of these three sets the values for round n of its loop, or returns 0 if there is none.
function set_kind(n,    word) {
    if (!split(kinds[n], word)) return 0
    value["KIND"] = word[1]
    value["TYPE"] = word[2]
    return 1
}

function set_count(n,    letters, inputs, operands, i) {
    letters = "abcdefghi"
    if (n >= length(letters)) return 0
    for (i = 1; i <= n; i++) {
        inputs = inputs (i > 1 ? ", " : "") substr(letters, i, 1)
        operands = operands "view(" substr(letters, i, 1) "), "
    }
    value["COUNT"] = n
    value["OUTPUT"] = substr(letters, n + 1, 1)
    value["INPUTS"] = inputs
    value["OPERANDS"] = "[" operands "view(" value["OUTPUT"] ")]"
    return 1
}

function set_rank(n,    subscripts, i) {
    for (i = 1; i <= n; i++) subscripts = subscripts (i > 1 ? "," : "") "i(" i ")"
    value["RANK"] = n
    value["SUBSCRIPTS"] = subscripts
    return n <= 15
}

function set(loop, n) {
    if (loop == "kind") return set_kind(n)
    if (loop == "count") return set_count(n)
    if (loop == "rank") return set_rank(n)
    fail("there is no loop over " loop)
}

# Prints from line `at` to the @end of its loop, and returns the number of that line.
function expand(at,    line, word, name, n, last) {
    for (; at <= total; at++) {
        split(line = lines[at], word)
        if (word[1] == "@end") break
        if (word[1] == "@for") {
            for (n = 1; set(word[2], n); n++) last = expand(at + 1)
            at = last
            continue
        }
        for (name in value) gsub("@" name "@", value[name], line)
        print line
    }
    return at
}

BEGIN {
    kinds[1] = "f32 real(c_float)"
    kinds[2] = "f64 real(c_double)"
    kinds[3] = "c64 complex(c_float_complex)"
    kinds[4] = "c128 complex(c_double_complex)"
    folder = ARGV[1]
    sub("[^/]*$", "", folder)
    read_file(ARGV[1])
    if (expand(1) != total + 1) fail("@for and @end do not match in " ARGV[1])
}
