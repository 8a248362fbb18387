"""Builds the compiled core. Everything else about the package is in pyproject.toml."""

import multiprocessing
import os
import re
import runpy
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

SIMD = Path("include/rollstat/simd")
SANITIZE = os.environ.get("ROLLSTAT_SANITIZE") == "1"
BUILD = os.environ.get("ROLLSTAT_BUILD_DIR", "build")
JOBS = runpy.run_path("src/rollstat/_core/engine/threads/cores.py")["usable_cores"]()

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "binding": False,  # plain C methods are the quickest to call
    "auto_pickle": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",
    "freethreading_compatible": True,
}
# Contraction is off so that only the fused operations written in the source are fused.
FLAGS = {
    "unix": ["-O3", "-g0", "-fno-math-errno", "-ffp-contract=off", "-fvisibility=hidden", "-Wall"],
    # setuptools gives /GL, with which the linker may mix the files' instruction sets.
    "msvc": ["/O2", "/GL-", "/fp:precise", "/std:c11"],
}
# Pairing up the fields of a struct only adds shuffles to the per-tick code.
SCALAR_FLAGS = {"unix": ["-fno-tree-slp-vectorize"], "msvc": []}
X86_FLAGS = {
    "avx2": {"unix": ["-mavx2", "-mfma"], "msvc": ["/arch:AVX2"]},
    "avx512": {
        "unix": ["-mfma", "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl"],
        "msvc": ["/arch:AVX512"],
    },
}
# Left to itself, gcc spends half its time on the unrolled loops asking which stores may alias.
QUICKER_GCC = [
    "--param=sccvn-max-alias-queries-per-access=100",
    "--param=dse-max-alias-queries-per-store=16",
]
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]


def targets_x86() -> bool:
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    return any(name in target for name in ("x86_64", "amd64", "universal", "intel"))


def for_x86(flags: list[str]) -> list[str]:
    """A universal build compiles each file for arm64 as well, which must not see these."""
    if sys.platform != "darwin":
        return flags
    return [word for flag in flags for word in ("-Xarch_x86_64", flag)]


def with_includes(*headers: Path) -> list[str]:
    found, waiting = set(), list(headers)
    while waiting:
        header = Path(os.path.normpath(waiting.pop()))
        if header not in found:
            found.add(header)
            names = re.findall(r'#include "(.*)"', header.read_text(encoding="utf-8"))
            waiting += [header.parent / name for name in names]
    return sorted(header.as_posix() for header in found)


def is_vector(ext: Extension) -> bool:
    return ext.name == "rollstat._core.engine.simd"


class BuildCore(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or JOBS
        if self.editable_mode:  # kept, so that the next build compiles only what has changed
            tag = sysconfig.get_config_var("SOABI")
            self.build_temp, self.build_lib = f"{BUILD}/temp.{tag}", f"{BUILD}/lib.{tag}"

    def run(self) -> None:
        super().run()
        package = Path(self.get_ext_fullpath("rollstat._core.engine.simd")).parents[2]
        self.mkpath(str(package / "include/rollstat"))
        for name in ("capi.h", "capi.pxd"):
            self.copy_file(f"include/rollstat/{name}", str(package / "include/rollstat" / name))

    def build_extensions(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir=f"{BUILD}/cython",
            include_path=["src", "include"],
            compiler_directives=DIRECTIVES,
            # Any other way of starting a process would run this file again.
            nthreads=JOBS if multiprocessing.get_start_method() == "fork" else 0,
        )
        for ext, done in zip(self.extensions, translated, strict=True):
            ext.sources = done.sources
            text = Path(done.sources[0]).read_text(encoding="utf-8")
            used = [Path("include", name) for name in re.findall('#include "(rollstat/.*)"', text)]
            ext.depends = with_includes(*used, *(SIMD.rglob("*.c") if is_vector(ext) else ()))
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        style = "msvc" if self.compiler.compiler_type == "msvc" else "unix"
        flags = FLAGS[style]
        if SANITIZE:
            flags = [*flags, "-O1", "-g1", "-fno-wrapv", *SANITIZERS]
            ext.extra_link_args = SANITIZERS
        if os.environ.get("ROLLSTAT_WERROR") == "1":
            # Cython's output does not heed the first two, and clang may decline to unroll a loop.
            waived = ["unreachable-code", "unused-function", "pass-failed"]
            flags = [*flags, "-Werror", *(f"-Wno-{name}" for name in waived)]
        ext.extra_compile_args = flags + SCALAR_FLAGS[style]
        if is_vector(ext):
            ext.extra_objects = self.compile_vector_loops(style, flags)
        super().build_extension(ext)

    def is_gcc(self) -> bool:
        command = [*self.compiler.compiler_so, "--version"]
        return b"Free Software" in subprocess.run(command, capture_output=True).stdout

    def compile_vector_loops(self, style: str, flags: list[str]) -> list[str]:
        """Only these files get instruction-set flags, so the rest runs on any processor."""
        paths: dict[str, list[str]] = {"baseline": []}
        if targets_x86():
            paths |= {path: for_x86(by_style[style]) for path, by_style in X86_FLAGS.items()}
        if style == "unix" and self.is_gcc():
            flags = flags + QUICKER_GCC
        units = [(file.stem, path) for file in sorted(SIMD.glob("*.c"))[::-1] for path in paths]
        units.append(("isa/cpu", "baseline"))

        def compile_unit(source: str, path: str) -> str:
            file, folder = SIMD / f"{source}.c", f"{self.build_temp}/{path}"
            (built,) = self.compiler.object_filenames([file.as_posix()], output_dir=folder)
            if self.force or newer_group(with_includes(file), built):
                options = {"macros": [("RS_PATH", path)], "extra_postargs": flags + paths[path]}
                self.compiler.compile([file.as_posix()], output_dir=folder, **options)
            return built

        with ThreadPoolExecutor(JOBS) as pool:
            return list(pool.map(compile_unit, *zip(*units, strict=True)))


extensions = [
    Extension(
        ".".join(source.relative_to("src").with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["include", np.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_22_API_VERSION")],
    )
    # The slowest module first, so that parallel builds finish together.
    for source in sorted(Path("src/rollstat").rglob("*.pyx"), key=lambda p: p.stem != "simd")
]

setup(
    ext_modules=extensions,
    cmdclass={"build_ext": BuildCore},
    options={"build": {"build_base": BUILD}},
)
