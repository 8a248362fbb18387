#!/usr/bin/env bash
# Checks of the built wheel and the sources on other toolchains. docs/platforms.md says what each
# needs. Run `make dist` first.
#   tools/portability.sh wheel | git | warnings | old-cpu | oldest | python PYTHON | free-threaded | aarch64 | cross
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
simd=$root/include/rollstat/simd
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
source "$root/tools/debian.sh"
strict=(-std=c11 -O2 -Wall -Wextra -Wpedantic -Wvla -Wshadow -Werror -ffp-contract=off)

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

cross_compile() { (cd "$root" && .venv/bin/python tools/cross_compile.py "$@"); }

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
        for source in isa/cpu single unrolled lagged scores; do
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=baseline "$simd/$source.c"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx2 -march=haswell "$simd/$source.c"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx512 -march=skylake-avx512 "$simd/$source.c"
        done
    done
    ;;
aarch64) # further arguments are for pytest
    arm64_root
    wheels_for manylinux_2_28_aarch64,manylinux2014_aarch64 3.11 site-packages numpy scipy pytest pytest-xdist hypothesis mpmath
    (cd "$root/src" && git ls-files '*.py' '*.csv' | xargs cp --parents -t "$work/site-packages")
    headers="-I$work/arm64/usr/include/python3.11 -idirafter $work/arm64/usr/include -I$work/site-packages/numpy/_core/include"
    cross_compile "aarch64-linux-gnu-gcc -O2 -fPIC $headers" "$work/site-packages" --link
    # A wrapper that Python takes for itself, so that the processes it starts are emulated too.
    printf '#!/bin/sh\nexec qemu-aarch64 -L %s -0 "$0" %s "$@"\n' "$work/arm64" "$work/arm64/usr/bin/python3.11" >python
    chmod +x python
    cp -r "$root"/{tests,pyproject.toml} .
    # Those two files compile extensions of their own, or test the host.
    PYTHONHOME=$work/arm64/usr PYTHONPATH=$work/site-packages "$work/python" -m pytest -q -n auto --core \
        --ignore tests/calls/test_embedding.py --ignore tests/calls/test_hosts.py "${@:2}"
    ;;
cross) # compiled, but not linked. macOS has no pyconfig.h to be had, so it gets this machine's.
    install ziglang
    cpython_source
    mkdir windows && cp cpython/PC/pyconfig.h.in windows/pyconfig.h
    wheels_for win_amd64 3.13 windows numpy
    wheels_for macosx_14_0_arm64 3.11 macos numpy
    zig="$work/venv/bin/python -m ziglang cc -O0 -fno-sanitize=undefined -g0 -target"
    own=$("$root/.venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
    cross_compile "$zig x86_64-windows-gnu -I$work/cpython/Include -I$work/windows -I$work/windows/numpy/_core/include" \
        "$work/x86_64-windows" --x86
    cross_compile "$zig aarch64-macos -I$own -I$work/macos/numpy/_core/include" "$work/aarch64-macos"
    cross_compile "$zig x86_64-macos -I$own -I$work/macos/numpy/_core/include" "$work/x86_64-macos" --x86
    ;;
free-threaded)
    cpython_source
    (cd cpython && ./configure --quiet --disable-gil --disable-test-modules --prefix "$work/free" OPT="-O1 -DNDEBUG" &&
        make --silent -j"$(nproc)" && make --silent install COMPILEALL_OPTS=-j0 >/dev/null)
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
