# shellcheck shell=bash disable=SC2154 # .ci/run sets the variables
# The stages of .ci/run that build for other systems and compilers.

# Unpacks Check for arm64 below the build folder, so that the system needs no second architecture.
unpack_arm64_check() {
    local package options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State::Lists="$1/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$1"
        -o APT::Sandbox::User="$(id -un)")
    mkdir -p "$1/lists/partial"
    apt-get "${options[@]}" update
    (cd "$1" && apt-get "${options[@]}" download check libsubunit-dev)
    for package in "$1"/*.deb; do
        dpkg-deb --extract "$package" "$1"
    done
}

stage_aarch64() {
    local root=$work/arm64
    local libraries=$root/usr/lib/aarch64-linux-gnu
    ./quickstart install cross
    [[ -f $libraries/libsubunit.a ]] || unpack_arm64_check "$root"
    configure aarch64 --host=aarch64-linux-gnu --build="$(gcc -dumpmachine)" --without-hwloc \
        CC='ccache aarch64-linux-gnu-gcc' CXX=no PKG_CONFIG_LIBDIR=/nonexistent \
        CHECK_CFLAGS="-isystem $root/usr/include" \
        CHECK_LIBS="$libraries/libcheck_pic.a $libraries/libsubunit.a -lm"
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu CK_TIMEOUT_MULTIPLIER=5 WEFT_TEST_PERCENT=25
    check_some aarch64 '^tests/(base|contract|elementwise)/[^.]*$|^tests/runtime/guest' \
        LOG_COMPILER=qemu-aarch64
}

# Puts Zig on the path. It brings clang, a linker, and the C libraries of macOS and musl.
use_zig() {
    pip_install ziglang==0.17.1
    PATH=$("$work/venv/bin/python" -c 'import ziglang; print(*ziglang.__path__)'):$PATH
    export ZIG_GLOBAL_CACHE_DIR=$work/zig ZIG_LOCAL_CACHE_DIR=$work/zig
}

# NAME ZIG-TARGET HOST CONFIGURE-ARGUMENT...
configure_with_zig() {
    configure "$1" --host="$3" --build="$(gcc -dumpmachine)" CC="$PWD/.ci/zig-cc $2" CXX=no \
        AR='zig ar' RANLIB='zig ranlib' CFLAGS='-O0 -g0' PKG_CONFIG_LIBDIR=/nonexistent "${@:4}"
}

# Copies Debian's headers of the libraries that Weft uses, but not those of glibc: FOLDER
borrow_headers() {
    local file
    dpkg-query --listfiles libhwloc-dev libzip-dev libmatio-dev libhdf5-dev zlib1g-dev \
        liblapacke-dev libdlpack-dev | grep '^/usr/include/.*\.h$' | while read -r file; do
        install -Dpm 644 "$file" "$1/${file##/usr/include/?(x86_64-linux-gnu/|hdf5/serial/)}"
    done
    cp -p "$(clang -print-resource-dir)/include/omp.h" "$1"
    sed -i '/define HWLOC_LINUX_SYS/d; /define H5_HAVE_FEATURES_H/d' \
        "$1/hwloc/autogen/config.h" "$1/H5pubconf.h"
}

# Makes libraries for the target that have the names which Debian's export, and no code:
# FOLDER ZIG-TARGET EXTENSION
make_stand_ins() {
    local name
    mkdir -p "$1"
    for name in omp.so.5 hwloc.so zip.so matio.so hdf5_serial.so z.so lapacke.so; do
        nm -D --defined-only "/usr/lib/x86_64-linux-gnu/lib$name" |
            awk '$2 != "A" { sub(/@.*/, "", $3); print "char " $3 ";" }' | sort -u >"$1/names.c"
        .ci/zig-cc "$2" -shared -w -fno-builtin "$1/names.c" -o "$1/lib${name%%[._]*}.$3"
    done
}

# Compiles and links the libraries, the command and the examples with every option on. The other
# libraries are stand-ins, so nothing can run: NAME ZIG-TARGET HOST EXTENSION
link_for() {
    local root=$work/$1 examples
    borrow_headers "$root/include"
    make_stand_ins "$root/lib" "$2" "$4"
    configure_with_zig "${@:1:3}" CPPFLAGS="-isystem $root/include" LDFLAGS="-L$root/lib" \
        --with-lapacke --with-dlpack --with-libzip LIBZIP_CFLAGS=' ' LIBZIP_LIBS=-lzip \
        --with-matio --with-hdf5 MATIO_CFLAGS=' ' MATIO_LIBS='-lmatio -lhdf5'
    examples=$(.ci/make-variable "$variant-$1" check_PROGRAMS | tr ' ' '\n' | grep '^examples/')
    make_in "$1" -j "$jobs"
    xargs make -C "$variant-$1" --silent -j "$jobs" <<<"$examples"
}

stage_macos() {
    use_zig
    # Libtool would take the GNU linker of this machine for the one in use.
    export lt_cv_prog_gnu_ld=no
    link_for macos aarch64-macos aarch64-apple-darwin22 dylib
}

# A static program that needs only musl runs here too. Check and OpenMP are not at hand for it, so
# it has one thread, and the tests are those of the command and the examples.
stage_musl() {
    local examples tests=(tests/command/{conventions,numpy_files,products}.py tests/compat/files.py
        tests/docs/quotes.sh)
    use_zig
    link_for musl x86_64-linux-musl x86_64-linux-musl so
    configure_with_zig musl-static x86_64-linux-musl x86_64-linux-musl --enable-static \
        --disable-shared --disable-openmp --without-hwloc
    examples=$(.ci/make-variable "$variant-musl-static" example_programs)
    make_in musl-static -j "$jobs"
    make_in musl-static -j "$jobs" check-TESTS check_PROGRAMS="$examples" TESTS="${tests[*]}" VERBOSE=1
}

# The Fortran module with a compiler whose array descriptors differ from gfortran's. Debian's flang
# brings no OpenMP runtime, so it borrows clang's.
stage_flang() {
    ./quickstart install flang
    configure flang --with-fortran FC=flang-22 LDFLAGS="-L$(clang -print-resource-dir)/../.."
    check_some flang '^tests/fortran/|^tests/docs/fortran|^examples/four_index'
}
