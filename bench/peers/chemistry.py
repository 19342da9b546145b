"""PySCF's coupled-cluster methods on a water dimer, with its own einsum, pytblis and Weft.

Each run is a process of its own, since PySCF chooses its einsum at import, and the thread pools
read their settings only once.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

# In angstrom, near the minimum.
DIMER = """
    O -1.55 -0.11 0;  H -1.93 0.76 0;       H -0.60 0.04 0
    O  1.35  0.11 0;  H  1.68 -0.37 -0.76;  H  1.68 -0.37 0.76
"""
# RCCSD and GCCSD are written in einsum. CCSD, the default for closed shells, is mostly in C.
BASES = {"RCCSD": "cc-pvdz", "GCCSD": "6-31g", "CCSD": "cc-pvdz"}
AGREEMENT = 1e-10
CONTENDERS = ["PySCF", "pytblis", "Weft"]
WAITING = [
    {},
    {"GOMP_SPINCOUNT": "10000"},
    {"OPENBLAS_THREAD_TIMEOUT": "18"},
    {"GOMP_SPINCOUNT": "10000", "OPENBLAS_THREAD_TIMEOUT": "18"},
]


@dataclass
class Outcome:
    seconds: float
    in_einsum: float
    energy: float


def solve(method: str, basis: str, contender: str) -> Outcome:
    """Times the iterations, without Hartree-Fock and the transformation of the integrals."""
    if contender != "pytblis":
        sys.modules["pytblis"] = None  # type: ignore[assignment]
    from pyscf import gto, lib, scf

    if contender == "pytblis" and lib.numpy_helper.EINSUM_BACKEND != "pytblis":
        raise ValueError("PySCF did not take pytblis")
    if contender == "Weft":
        import pyweft.pyscf

        pyweft.pyscf.enable()
    einsum, times = lib.einsum, []

    def timed(*args: Any, **kwargs: Any) -> Any:
        began = time.perf_counter()
        result = einsum(*args, **kwargs)
        times.append(time.perf_counter() - began)
        return result

    lib.einsum = timed
    from pyscf.cc import ccsd, gccsd, rccsd

    molecule = gto.M(atom=DIMER, basis=basis, verbose=0, max_memory=16000)
    with lib.with_omp_threads(1):  # On more, the orbitals differ from run to run.
        field = scf.RHF(molecule).run(conv_tol=1e-12)
    if method == "GCCSD":
        solver = gccsd.GCCSD(field.to_ghf())
    else:
        solver = {"RCCSD": rccsd.RCCSD, "CCSD": ccsd.CCSD}[method](field)
    integrals = solver.ao2mo()
    times.clear()
    began = time.perf_counter()
    solver.kernel(eris=integrals)
    seconds = time.perf_counter() - began
    if not solver.converged:
        raise ValueError(f"{method} did not converge with {contender}")
    return Outcome(seconds, sum(times), float(solver.e_tot))


def race(
    method: str, basis: str, settings: dict[str, str], rounds: int
) -> list[Outcome]:
    """The fastest outcome of each contender under these variables. They take turns."""

    def run(contender: str) -> Outcome:
        command = [sys.executable, __file__, method, basis, contender]
        text = subprocess.check_output(command, env=os.environ | settings)
        return Outcome(**json.loads(text))

    turns = [list(map(run, CONTENDERS)) for _ in range(rounds)]
    energies = [outcome.energy for turn in turns for outcome in turn]
    if not max(energies) - min(energies) <= AGREEMENT:
        raise ValueError(f"the energies of {method} differ: {energies}")
    return [min(own, key=lambda x: x.seconds) for own in zip(*turns, strict=True)]


def compare(
    methods: list[str], basis: str | None, rounds: int, say: Callable[[str], None]
) -> None:
    say(
        "\nPySCF on a water dimer: seconds for the iterations, and those in `lib.einsum`.\n\n"
        "| Method | Basis | PySCF | In einsum | pytblis | In einsum | Weft | In einsum "
        "| Speed-up over PySCF | Over pytblis | In einsum | Energies differ by |\n"
        "|---|---|" + "--:|" * 10
    )
    for method in methods:
        outcomes = own, tblis, weft = race(method, basis or BASES[method], {}, rounds)
        figures = [x for each in outcomes for x in (each.seconds, each.in_einsum)]
        figures += [own.seconds / weft.seconds, tblis.seconds / weft.seconds]
        figures += [tblis.in_einsum / weft.in_einsum]
        difference = max(abs(each.energy - weft.energy) for each in outcomes)
        cells = [method, basis or BASES[method], *(f"{x:.2f}" for x in figures)]
        say(f"| {' | '.join(cells)} | {difference:.0e} |")


def compare_waiting(basis: str | None, rounds: int, say: Callable[[str], None]) -> None:
    basis = basis or BASES["RCCSD"]
    say(
        f"\nRCCSD in {basis}, with fewer spinning threads: seconds for the iterations.\n\n"
        "| Settings | PySCF | pytblis | Weft | Weft, in einsum |\n|---|--:|--:|--:|--:|"
    )
    for settings in WAITING:
        outcomes = race("RCCSD", basis, settings, rounds)
        figures = [each.seconds for each in outcomes] + [outcomes[-1].in_einsum]
        name = " ".join(f"`{key}={value}`" for key, value in settings.items())
        say(f"| {name or 'None'} | {' | '.join(f'{x:.2f}' for x in figures)} |")


if __name__ == "__main__":
    print(json.dumps(asdict(solve(*sys.argv[1:]))))
