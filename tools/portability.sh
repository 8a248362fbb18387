#!/usr/bin/env bash
# Checks of the built wheel and the sources on other toolchains. docs/platforms.md says what each
# needs. Run `make dist` first.
#   tools/portability.sh wheel | git | warnings | old-cpu | oldest | python PYTHON | free-threaded | aarch64 | musl | windows | macos | scalar | unvectorised
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
simd=$root/include/rollstat/simd
work=${WORK:-$(mktemp -d)} # a folder named in WORK is kept
[[ -n ${WORK:-} ]] || trap 'rm -rf "$work"' EXIT
cd "$work"
source "$root/tools/debian.sh"
strict=(-std=c11 -O2 -Wall -Wextra -Wpedantic -Wvla -Wshadow -Werror -ffp-contract=off)
core_tests=(scipy pytest pytest-xdist hypothesis mpmath)
zig="$work/venv/bin/python -m ziglang cc -fno-sanitize=undefined"
# Cython's output suits the NumPy that it was generated with.
own_numpy=numpy==$("$root/.venv/bin/python" -c 'import numpy; print(numpy.__version__)')

install() {
    "${PYTHON:-python3}" -m venv venv
    venv/bin/python -m pip install --quiet "pip>=25.1"
    venv/bin/python -m pip install --quiet "$@"
}

run_tests() {
    cp -r "$root"/{tests,docs,examples,include,README.md,LICENSE,pyproject.toml} .
    venv/bin/python "$root/tools/check_install.py"
    venv/bin/python -m pytest -q -n auto "$@"
}

# run_core PYTHON PYTEST-ARGUMENTS... The two files left out compile extensions, or test the host.
run_core() {
    cp -r "$root"/{tests,pyproject.toml} .
    "$1" -m pytest -q -n auto --core --ignore tests/calls/test_embedding.py --ignore tests/calls/test_hosts.py "${@:2}"
}

copy_python_files() { mkdir -p "$1" && (cd "$root/src" && git ls-files '*.py' '*.csv' | xargs cp --parents -t "$work/$1"); }

conda_python() { micromamba create --yes --quiet --prefix "$work/$1" --platform "$1" --channel conda-forge python=3.12 pip; }

cross_compile() { (cd "$root" && .venv/bin/python tools/cross_compile.py "$@"); }

# own_build FLAG ARGUMENTS... For this machine's Python, into site-packages.
own_build() {
    copy_python_files site-packages
    headers=$("$root/.venv/bin/python" -c 'import numpy, sysconfig; print("-I" + sysconfig.get_path("include"), "-I" + numpy.get_include())')
    cross_compile "gcc -fPIC $1 $headers" "$work/site-packages" "${@:2}"
}

# wheels_for PLATFORM,... VERSION FOLDER REQUIREMENTS...
wheels_for() {
    "$root/.venv/bin/python" -m pip install --quiet --only-binary :all: --platform ${1//,/ --platform } --python-version "$2" \
        --target "$3" "${@:4}"
}

case ${1:-} in
wheel)
    install "$root"/wheelhouse/*.whl
    venv/bin/python "$root/tools/check_install.py"
    ;;
git)
    install "git+file://$root"
    venv/bin/python "$root/tools/check_install.py"
    ;;
warnings)
    for compiler in gcc clang; do
        "$compiler" "${strict[@]}" -fsyntax-only -x c "$root/include/rollstat/capi.h"
        for source in "$simd"/isa/cpu.c "$simd"/*.c; do
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=baseline "$source"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx2 -march=haswell "$source"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx512 -march=skylake-avx512 "$source"
        done
    done
    ;;
aarch64) # further arguments are for pytest
    arm64_root
    wheels_for manylinux_2_28_aarch64,manylinux2014_aarch64 3.11 site-packages "$own_numpy" "${core_tests[@]}"
    copy_python_files site-packages
    headers="-I$work/arm64/usr/include/python3.11 -idirafter $work/arm64/usr/include -I$work/site-packages/numpy/_core/include"
    cross_compile "aarch64-linux-gnu-gcc -fPIC $headers" "$work/site-packages"
    # A wrapper that Python takes for itself, so that the processes it starts are emulated too.
    printf '#!/bin/sh\nexec qemu-aarch64 -L %s -0 "$0" %s "$@"\n' "$work/arm64" "$work/arm64/usr/bin/python3.11" >python
    chmod +x python
    PYTHONHOME=$work/arm64/usr PYTHONPATH=$work/site-packages run_core "$work/python" "${@:2}"
    ;;
windows) # further arguments are for pytest
    source "$root/tools/windows.sh"
    windows_python
    windows_wheel
    windows_tests "${@:2}"
    ;;
macos) # linked against each Python's own library, so that a missing symbol is an error
    install ziglang
    for pair in aarch64:osx-arm64:arm64 x86_64:osx-64:x86_64; do
        IFS=: read -r processor conda wheel <<<"$pair"
        conda_python "$conda"
        wheels_for "macosx_14_0_$wheel" 3.12 "$conda/site-packages" "$own_numpy"
        cross_compile "$zig -target $processor-macos -I$work/$conda/include/python3.12 -I$work/$conda/site-packages/numpy/_core/include" \
            "$work/$conda" --link "-shared $work/$conda/lib/libpython3.12.dylib" $([[ $processor == x86_64 ]] && echo --x86)
    done
    ;;
musl) # further arguments are for pytest
    musl_python
    wheels_for musllinux_1_2_x86_64 3.13 site-packages "$own_numpy" "${core_tests[@]}"
    copy_python_files site-packages
    cross_compile "musl-gcc -fPIC -I$work/musl/include/python3.13 -I$work/site-packages/numpy/_core/include" "$work/site-packages" --x86
    PYTHONPATH=$work/site-packages run_core "$work/musl/bin/python3" "${@:2}"
    ;;
scalar) # the path without vector instructions; further arguments are for pytest
    own_build -DRS_NO_VECTORS
    export PYTHONPATH=$work/site-packages
    "$root/.venv/bin/python" -c 'import rollstat, sys; sys.exit(rollstat.get_config()["simd available"] != "baseline")'
    run_core "$root/.venv/bin/python" "${@:2}"
    ;;
unvectorised) # the benchmark's rank tests, as built and with the compiler's vectoriser off
    own_build -fno-tree-vectorize --x86
    cd "$root" && .venv/bin/python -m benchmarks.unvectorised "$work/site-packages"
    ;;
free-threaded)
    build_python --disable-gil --prefix "$work/free"
    "$root/tools/portability.sh" python "$work/free/bin/python3" "${@:2}"
    ;;
old-cpu)
    install "$root"/wheelhouse/*.whl
    qemu-x86_64 -cpu Nehalem venv/bin/python "$root/tools/check_install.py" baseline
    ;;
oldest)
    mapfile -t floors < <("${PYTHON:-python3}" -c '
import sys, tomllib
settings = tomllib.load(open(sys.argv[1], "rb"))
project = settings["project"]
lists = [project["dependencies"], *project["optional-dependencies"].values(), settings["dependency-groups"]["optional"]]
print(*(need.replace(">=", "==") for needs in lists for need in needs if ">=" in need), sep="\n")' "$root/pyproject.toml")
    install --group "$root/pyproject.toml:test" "$root"/wheelhouse/*.whl "${floors[@]}"
    run_tests --ignore=tests/test_docs.py # which shows output as the newest versions print it
    ;;
python)
    PYTHON=$2 LDSHARED="${CC:-gcc} -shared" ROLLSTAT_WERROR=1 \
        install --no-cache-dir --only-binary numpy,scipy,pandas,hypothesis --group "$root/pyproject.toml:test-core" pandas "$root"/dist/*.tar.gz
    run_tests --core "${@:3}"
    ;;
*)
    sed -n 4p "$0" >&2
    exit 2
    ;;
esac
