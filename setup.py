"""Build the Cython extensions. The package's metadata is in ``pyproject.toml``."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-O2", "-g0"],
    )
    for source in sorted(Path("sage_vahlen").rglob("*.pyx"))
]

setup(ext_modules=cythonize(extensions, language_level=3, build_dir="build/cython"))
