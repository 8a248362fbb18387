"""Builds the consumers into the current directory, against the installed package alone."""

import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

import rollstat

extensions = [
    Extension(source.stem, [str(shutil.copy(source, source.name))], [rollstat.get_include()])
    for source in Path(__file__).parent.glob("*_consumer.*")
]
setup(
    name="consumers",
    ext_modules=cythonize(extensions, include_path=[rollstat.get_include()]),
    script_args=["--quiet", "build_ext", "--inplace"],
)
