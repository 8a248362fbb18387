"""Compile all the C, Cython's included, with another machine's compiler. portability.sh drives it.

Run from the repository root, after a build has generated that C.
"""

import argparse
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rollstat._core.engine.threads.cores import usable_cores

SIMD, GENERATED = Path("include/rollstat/simd"), Path("build/cython")
FLAGS = ["-Iinclude", "-ffp-contract=off", "-Wall", "-DNPY_NO_DEPRECATED_API=NPY_1_22_API_VERSION"]
X86_PATHS = {"avx2": ["-march=haswell"], "avx512": ["-march=skylake_avx512"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("compiler", type=shlex.split, help="with its flags")
    parser.add_argument("out", type=Path)
    parser.add_argument("--x86", action="store_true", help="the AVX paths too")
    parser.add_argument("--link", action="store_true", help="make importable modules in OUT")
    given = parser.parse_args()

    def compile_one(source: Path, name: str, *flags: str) -> Path:
        built = given.out / f"{name}.o"
        built.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([*given.compiler, *FLAGS, *flags, "-c", source, "-o", built], check=True)
        return built

    paths = {"baseline": []} | (X86_PATHS if given.x86 else {})
    modules = [source.relative_to("src").with_suffix("") for source in Path("src").rglob("*.pyx")]
    with ThreadPoolExecutor(usable_cores()) as pool:
        loops = [
            pool.submit(compile_one, source, f"{path}/{source.stem}", f"-DRS_PATH={path}", *flags)
            for path, flags in paths.items()
            for source in SIMD.rglob("*.c" if path == "baseline" else "[!c]*.c")
        ]
        built = pool.map(lambda own: compile_one(GENERATED / f"src/{own}.c", str(own)), modules)
        vector_objects = [future.result() for future in loops]
        for own in built:
            if given.link:
                objects = [own, *vector_objects] if own.stem == "simd" else [own]
                command = [*given.compiler, "-shared", *objects, "-o", own.with_suffix(".so")]
                subprocess.run(command, check=True)
    print(f"Compiled {len(modules) + len(loops)} files into {given.out.name}")


if __name__ == "__main__":
    main()
