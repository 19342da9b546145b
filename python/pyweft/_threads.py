"""The number of threads, which threadpoolctl can set too."""

import contextlib

from . import _weft


def set_num_threads(num_threads: int) -> None:
    """Set the number of threads for later calls from any Python thread.

    0 restores the default: `WEFT_NUM_THREADS`, or else OpenMP's number.
    """
    _weft.set_num_threads(num_threads)


def get_num_threads() -> int:
    """Return the number of threads that a large call would use."""
    return _weft.get_num_threads()


def show_config() -> None:
    """Print the topology, caches, threads, placement and kernels that Weft would use."""
    print(_weft.describe(None), end="")


# Other libraries can be added to threadpoolctl from its version 3.2 on.
with contextlib.suppress(ImportError):
    from threadpoolctl import LibController, register

    class _Controller(LibController):
        user_api = "openmp"
        internal_api = "weft"
        filename_prefixes = ("_weft.",)
        check_symbols = ("PyInit__weft",)

        def get_num_threads(self) -> int:
            return get_num_threads()

        def set_num_threads(self, num_threads: int) -> None:
            set_num_threads(num_threads)

        def get_version(self) -> str:
            return _weft.version

    register(_Controller)
