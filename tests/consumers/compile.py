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
# The same C once more, against the header as it was released.
old = Path("v1_consumer.c")
old.write_text(Path("c_consumer.c").read_text().replace("c_consumer", old.stem))
extensions.append(Extension(old.stem, [old.name], [str(Path(__file__).with_name("v1"))]))
setup(
    name="consumers",
    ext_modules=cythonize(extensions, include_path=[rollstat.get_include()]),
    script_args=["--quiet", "build_ext", "--inplace"],
)
