"""Builds the compiled core. Everything else about the package is in pyproject.toml."""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SIMD = Path("include/rollstat/simd")
SANITIZE = os.environ.get("ROLLSTAT_SANITIZE") == "1"
BUILD = os.environ.get("ROLLSTAT_BUILD_DIR", "build")
JOBS = os.cpu_count() or 1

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
    "msvc": ["/O2", "/fp:precise", "/std:c11"],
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
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]


def targets_x86() -> bool:
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    return "x86_64" in target or "amd64" in target


class BuildCore(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or JOBS

    def run(self) -> None:
        super().run()
        package = Path(self.get_ext_fullpath("rollstat._core.simd")).parents[1]
        self.mkpath(str(package / "include/rollstat"))
        for name in ("capi.h", "capi.pxd"):
            self.copy_file(f"include/rollstat/{name}", str(package / "include/rollstat" / name))

    def build_extensions(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir=f"{BUILD}/cython",
            include_path=["src", "include"],
            compiler_directives=DIRECTIVES,
        )
        for ext, done in zip(self.extensions, translated, strict=True):
            ext.sources = done.sources
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        style = "msvc" if self.compiler.compiler_type == "msvc" else "unix"
        flags = FLAGS[style]
        if SANITIZE:
            flags = [*flags, "-O1", "-g1", "-fno-wrapv", *SANITIZERS]
            ext.extra_link_args = SANITIZERS
        if os.environ.get("ROLLSTAT_WERROR") == "1":
            flags = [*flags, "-Werror"]
        ext.extra_compile_args = flags + SCALAR_FLAGS[style]
        if ext.name == "rollstat._core.simd":
            ext.extra_objects = self.compile_vector_loops(style, flags)
        super().build_extension(ext)

    def compile_vector_loops(self, style: str, flags: list[str]) -> list[str]:
        """Only these files get instruction-set flags, so the rest runs on any processor."""
        paths: dict[str, list[str]] = {"baseline": []}
        if targets_x86():
            paths |= {path: by_style[style] for path, by_style in X86_FLAGS.items()}
        units = [("cpu", "baseline")] + [(s, p) for s in ("ganged", "single") for p in paths]

        def compile_unit(source: str, path: str) -> str:
            return self.compiler.compile(
                [f"{SIMD}/{source}.c"],
                output_dir=f"{self.build_temp}/{path}",
                macros=[("RS_PATH", path)],
                extra_postargs=flags + paths[path],
            )[0]

        with ThreadPoolExecutor(JOBS) as pool:
            return list(pool.map(compile_unit, *zip(*units, strict=True)))


extensions = [
    Extension(
        ".".join(source.relative_to("src").with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["include", np.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_22_API_VERSION")],
        depends=sorted(path.as_posix() for path in SIMD.iterdir()),
    )
    # The slowest module first, so that parallel builds finish together.
    for source in sorted(Path("src/rollstat").rglob("*.pyx"), key=lambda p: p.stem != "simd")
]

setup(
    ext_modules=extensions,
    cmdclass={"build_ext": BuildCore},
    options={"build": {"build_base": BUILD}},
)
