# The Python package, pyweft, which pip builds. Autotools distributes and tests it.
extension_sources = \
  python/extension/arrays.c python/extension/arrays.h \
  python/extension/binding.h \
  python/extension/contraction.c \
  python/extension/decompositions.c \
  python/extension/expression.c python/extension/expression.h \
  python/extension/lapack/lapacke.h python/extension/lapack/routines.inc \
  python/extension/lapack/scipy.c \
  python/extension/module.c

package_files = \
  python/pyweft/__init__.py \
  python/pyweft/_arrays.py \
  python/pyweft/_decompositions.py \
  python/pyweft/_einsum.py \
  python/pyweft/_errors.py \
  python/pyweft/_plan.py \
  python/pyweft/_products.py \
  python/pyweft/_subscripts.py \
  python/pyweft/_threads.py \
  python/pyweft/_weft.pyi \
  python/pyweft/py.typed

EXTRA_DIST += meson.build meson.options pyproject.toml python/build_facts.py \
  $(extension_sources) $(package_files)

# The modules for PySCF and Dask, and their tests, which only .ci/run has the packages for.
EXTRA_DIST += python/pyweft/pyscf.py python/pyweft/dask.py \
  python/pyweft/_dask_graph.py python/pyweft/_dask_tasks.py \
  tests/python/test_pyscf.py tests/python/test_dask.py tests/python/test_cluster.py
