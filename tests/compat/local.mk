# What each release promised still holds. CONTRIBUTING.md says how a release is added.
script_tests += tests/compat/abi.sh tests/compat/files.py tests/compat/programs.sh
EXTRA_DIST += tests/compat/freeze tests/compat/caller.c tests/compat/weft-0.1.0.tar.gz
