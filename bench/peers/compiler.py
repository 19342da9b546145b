"""Compiles C for this CPU into libraries that are kept in the build folder."""

import ctypes
import hashlib
import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path


def native_flags(isa: str) -> list[str]:
    return ["-march=native", *(["-mno-avx512f"] if isa == "avx2" else [])]


def include_root(folder: Path, header: str) -> Path | None:
    """Where the header is: among the packages that were unpacked into `folder`, or installed."""
    roots = [folder / "usr" / "include", Path("/usr/include")]
    return next((root for root in roots if (root / header).exists()), None)


class Compiler:
    def __init__(self, folder: Path, isa: str) -> None:
        self.folder = folder / "compiled"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.command = shlex.split(os.environ.get("CC", "cc"))
        self.flags = ["-O3", *native_flags(isa)]
        self.version = self.call(["--version"]).splitlines()[0]
        # These name the compiler and the CPU, so a folder that moves to another is not trusted.
        self.macros = self.call([*self.flags, "-E", "-dM", "-x", "c", os.devnull])

    def call(self, arguments: list[str]) -> str:
        command = [*self.command, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise ValueError(f"{shlex.join(command)} failed:\n{done.stderr}")
        return done.stdout

    def load(
        self, name: str, text: str, flags: Sequence[str] = (), link: Sequence[str] = ()
    ) -> ctypes.CDLL:
        """The source stays beside the library, for those who want to read its assembly."""
        key = repr([text, self.flags, flags, link, sorted(self.macros.splitlines())])
        stem = self.folder / f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"
        source, library = Path(f"{stem}.c"), Path(f"{stem}.so")
        if not library.exists():
            source.write_text(text)
            code, partial = f"{stem}.{os.getpid()}.o", f"{stem}.{os.getpid()}.so"
            self.call([*self.flags, *flags, "-fPIC", "-c", str(source), "-o", code])
            # Linking with -ffast-math would make the whole process flush small numbers to zero.
            self.call(["-shared", code, *link, "-o", partial])
            os.remove(code)
            os.replace(partial, library)
        return ctypes.CDLL(str(library))

    def load_calls(self) -> ctypes.CDLL:
        here = Path(__file__).resolve().parent
        headers = here.parent.parent / "include"
        return self.load("calls", (here / "calls.c").read_text(), [f"-I{headers}"])
