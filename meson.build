# Builds only pyweft, for pip. Autotools builds the C library, and python/build_facts.py reads the
# version, the sources and the flags from its files.
project(
  'pyweft',
  'c',
  version: run_command(
    [find_program('python3'), 'python/build_facts.py', 'version'],
    check: true,
  ).stdout().strip(),
  meson_version: '>=1.3',
)

cc = meson.get_compiler('c')
python = import('python').find_installation(pure: false)
if cc.get_argument_syntax() != 'gcc'
  error('Weft needs a C11 compiler with vector extensions: install gcc or clang')
endif

openmp = dependency('openmp', required: false, language: 'c')
if get_option('openmp') and not openmp.found()
  error(
    'The compiler has no OpenMP: install libomp-dev (clang) or libomp (Homebrew),',
    'or build for one thread with pip\'s option --config-settings=setup-args=-Dopenmp=false',
  )
endif
hwloc = dependency('hwloc', version: '>=2.0', required: get_option('hwloc'))

facts = {}
conditions = get_option('openmp') ? ['HAVE_OPENMP'] : []
listing = run_command(python, 'python/build_facts.py', 'lists', conditions, check: true)
foreach line : listing.stdout().splitlines()
  parts = line.split(':')
  facts += {parts[0]: parts[1].split()}
endforeach

# What config.h holds in a build with Autotools.
flags = facts['WEFT_CFLAGS'] + ['-D_GNU_SOURCE', '-DPACKAGE_VERSION="' + meson.project_version() + '"']
if hwloc.found()
  flags += '-DWEFT_HAVE_HWLOC'
endif

# The leaves are compiled once for each instruction set, and one is chosen at run time.
leaf_flags = {'portable': []}
if host_machine.cpu_family() == 'aarch64'
  flags += '-DWEFT_HAVE_NEON'
  leaf_flags += {'neon': ['-DWEFT_TARGET_NEON']}
elif host_machine.cpu_family() == 'x86_64'
  jumps = cc.first_supported_argument(facts['JUMP_CFLAGS'])
  foreach isa : ['AVX2', 'AVX512']
    if cc.has_multi_arguments(facts[isa + '_CFLAGS'])
      flags += '-DWEFT_HAVE_' + isa
      leaf_flags += {isa.to_lower(): facts[isa + '_CFLAGS'] + jumps + ['-DWEFT_TARGET_' + isa]}
    endif
  endforeach
endif
add_project_arguments(flags, language: 'c')

headers = include_directories('include', 'lib', 'python/extension/lapack')
leaves = []
foreach isa, own_flags : leaf_flags
  leaves += static_library(isa, facts['leaves'], c_args: own_flags, include_directories: headers)
endforeach
runtime = static_library(
  'runtime',
  facts['runtime'],
  include_directories: headers,
  dependencies: [get_option('openmp') ? openmp : [], hwloc, dependency('threads')],
)
core = static_library('core', facts['core'], include_directories: headers)

numpy = run_command(python, '-c', 'import numpy; print(numpy.get_include())', check: true)
python.extension_module(
  '_weft',
  facts['extension'],
  # Not -isystem: Debian links the headers of its own NumPy into Python's, which would come first.
  c_args: '-I' + numpy.stdout().strip(),
  include_directories: headers,
  link_with: [core, runtime, leaves],
  # Weft's functions stay private, so a libweft of another version can be in the same process.
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  dependencies: [cc.find_library('m', required: false), dependency('dl')],
  limited_api: '3.10',
  subdir: 'pyweft',
  install: true,
)
install_subdir(
  'python/pyweft',
  install_dir: python.get_install_dir(),
  exclude_directories: '__pycache__',
  install_tag: 'python-runtime',
)
