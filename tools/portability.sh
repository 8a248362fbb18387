#!/usr/bin/env bash
# Checks of the built wheel and the sources on other toolchains. docs/platforms.md says what each
# needs. Run `make dist` first.
#   tools/portability.sh wheel | git | warnings | aarch64 | old-cpu | oldest | python PYTHON
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
simd=$root/include/rollstat/simd
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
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

dump_loops() {
    "$1" "${strict[@]}" -static -DRS_PATH=baseline -I "$root/include" -o "$2" \
        "$root/tools/dump_loops.c" "$simd"/{isa/cpu,single,ganged,lagged}.c "${@:3}" -lm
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
        for source in isa/cpu single ganged lagged; do
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=baseline "$simd/$source.c"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx2 -march=haswell "$simd/$source.c"
            "$compiler" "${strict[@]}" -fsyntax-only -DRS_PATH=avx512 -march=skylake-avx512 "$simd/$source.c"
        done
    done
    ;;
aarch64)
    dump_loops aarch64-linux-gnu-gcc neon
    dump_loops gcc sse2 -Wl,--defsym=rs_table_avx2=rs_table_baseline,--defsym=rs_table_avx512=rs_table_baseline
    paste <(./sse2) <(qemu-aarch64 ./neon) | "${PYTHON:-python3}" -c '
import math, sys
pairs = [tuple(map(float, line.split())) for line in sys.stdin]
bad = [(a, b) for a, b in pairs if repr(a) != repr(b) and not math.isclose(a, b, rel_tol=1e-11, abs_tol=1e-11)]
print(f"{len(pairs)} values from NEON, {len(bad)} unlike those from SSE2", *bad[:5])
sys.exit(bool(bad) or len(pairs) < 10_000)'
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
        install --no-cache-dir --group "$root/pyproject.toml:test-core" "$root"/dist/*.tar.gz
    run_tests --core
    ;;
*)
    sed -n 4p "$0" >&2
    exit 2
    ;;
esac
