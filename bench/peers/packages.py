"""The peers that are Python packages. Each is called at its lowest public level, since the
checks of the layers above would take longer than a short case."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version

import numpy as np
from cases import Array, Case
from contenders import Contender, Method, from_python
from operands import Operands
from threadpoolctl import threadpool_info

# einsum's own loops cannot be stopped, and lose to BLAS beyond this many terms per element moved.
MOST_TERMS_FOR_LOOPS = 3


class Tblis(Contender):
    """It takes a chain in its best order, through ready buffers."""

    name = "TBLIS"

    def __init__(self, threads: int, kernel: str) -> None:
        import pytblis

        self.kernel, self.library = kernel, pytblis
        pytblis.set_num_threads(threads)

    def describe(self) -> str:
        return f"pytblis {version('pytblis')}, {self.kernel} kernels"

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        if len(case.inputs) == 1:
            add = partial(self.library.add, *operands.arrays, *case.terms, beta=0.0)
            return [from_python("add", add)]
        steps = case.best_order()[1]
        arrays = [*operands.arrays[:-1], *operands.intermediates, operands.arrays[-1]]
        terms = case.inputs + [step.term for step in steps]
        calls = []
        for result, step in enumerate(steps, start=len(case.inputs)):
            trio = (step.left, step.right, result)
            calls.append([*(arrays[i] for i in trio), *(terms[i] for i in trio)])

        def run() -> None:
            for arguments in calls:
                self.library.mult(*arguments, alpha=1.0, beta=0.0)

        return [from_python("mult", run)]


class NumPy(Contender):
    """The best of einsum through BLAS, einsum's own loops, and matmul between transpositions into
    ready buffers."""

    name = "NumPy"

    def describe(self) -> str:
        kernels = [
            f"OpenBLAS {pool['version']}, {pool['architecture']} kernels"
            for pool in threadpool_info()
            if pool["internal_api"] == "openblas"
        ]
        return ", ".join([np.__version__, *kernels])

    def methods(self, case: Case, operands: Operands) -> list[Method]:
        *inputs, output = operands.arrays
        einsum = partial(np.einsum, case.spec, *inputs, out=output)
        methods = []
        if len(inputs) == 2:
            methods.append(from_python("matmul", self.best_matmul(case, operands)))
        if len(inputs) >= 2:
            path = self.path(case)
            methods.append(from_python("einsum", partial(einsum, optimize=path)))
        elements = sum(map(case.size, case.terms))
        if case.size("".join(case.extents)) <= MOST_TERMS_FOR_LOOPS * elements:
            methods.append(from_python("loops", einsum))
        return methods

    @staticmethod
    def path(case: Case) -> list[object]:
        """The best order as einsum takes it: by places in a list that each step shortens."""
        left = list(range(len(case.inputs)))
        path: list[object] = ["einsum_path"]
        for result, step in enumerate(case.best_order()[1], start=len(left)):
            path.append((left.index(step.left), left.index(step.right)))
            left = [i for i in left if i not in (step.left, step.right)] + [result]
        return path

    def best_matmul(self, case: Case, operands: Operands) -> Callable[[], None]:
        arrays, case = operands.first_order(case), case.in_order(last=False)
        a, b, c = case.terms
        orders = [(m, n, k) for m in (a, c) for n in (b, c) for k in (a, b)]
        plans = [self.around_matmul(case, arrays, operands.scratch, x) for x in orders]
        return min(plans, key=lambda plan: plan[0])[1]

    @staticmethod
    def around_matmul(
        case: Case,
        operands: list[Array],
        scratch: list[Array],
        order: tuple[str, str, str],
    ) -> tuple[int, Callable[[], None]]:
        """The bytes that are transposed with the modes in this order, and the method."""
        m, n = (
            case.modes(order[0], True, False, True),
            case.modes(order[1], False, True, True),
        )
        k, z = (
            case.modes(order[2], True, True, False),
            case.modes(case.terms[2], True, True, True),
        )
        matrices: list[Array] = []
        copies: dict[int, tuple[Array, Array]] = {}
        for i, groups in enumerate([(m, k, z), (k, n, z), (m, n, z)]):
            permuted = operands[i].transpose(
                [case.terms[i].index(x) for x in "".join(groups)]
            )
            shape = [case.size(group) for group in groups]
            try:
                matrix = np.reshape(permuted, shape, order="F", copy=False)
                if matrix.itemsize not in matrix.strides[:2]:
                    raise ValueError("BLAS needs a unit stride")
            except ValueError:
                matrix = scratch[i].reshape(shape, order="F")
                copies[i] = (scratch[i].reshape(permuted.shape, order="F"), permuted)
            matrices.append(matrix.T)

        def run() -> None:
            for i in copies.keys() - {2}:
                np.copyto(*copies[i])
            np.matmul(matrices[1], matrices[0], out=matrices[2])
            if 2 in copies:
                product, result = copies[2]
                np.copyto(result, product)

        return sum(operands[i].nbytes for i in copies), run
