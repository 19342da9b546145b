# shellcheck shell=bash
# For the scripts that build Fortran programs on this build's libraries, in a folder of their own.
if [[ -z $WEFT_FC ]]; then
    echo "This build has no Fortran module: install the package gfortran, then configure again."
    exit 77
fi
read -ra fc <<<"$WEFT_FC"
read -ra options <<<"$WEFT_FC_OPTIONS"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# NAME COMPILER-ARGUMENT...
build_program() {
    "$WEFT_BUILD/libtool" --quiet --tag=FC --mode=link "${fc[@]}" "${options[@]}" \
        -no-install -o "$@"
}
