"""Builds the package. The Makefile compiles its extension module, with the libraries in it."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def version() -> str:
    header = (ROOT / "include" / "calzone_core.h").read_text()
    return str(re.findall(r'#define CALZONE_VERSION "(.*)"', header)[0])


class BuildWithMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = os.environ.get("BUILD", "build")
        is_default = os.path.realpath(sys.executable) == os.path.realpath("/usr/bin/python3")
        tag = "" if is_default else "." + sysconfig.get_config_var("SOABI")
        words = [f"BUILD={folder}", f"PYTHON={sys.executable}", f"PYTHON_TAG={tag}"]
        # Without the Python package, the headers are those of the system.
        if importlib.util.find_spec("pybind11"):
            import pybind11
            if pybind11.get_include() != "/usr/include":
                words.append(f"PYBIND11_INCLUDE={pybind11.get_include()}")
        make = os.environ.get("MAKE", "make")
        subprocess.run([make, "python-module", *words], cwd=ROOT, check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / folder / "python" / "calzone" / f"_core{tag}.so", target)


setup(
    version=version(),
    packages=["calzone"],
    package_dir={"": "python"},
    package_data={"calzone": ["py.typed", "*.pyi"]},
    include_package_data=False,
    ext_modules=[Extension("calzone._core", sources=[])],
    cmdclass={"build_ext": BuildWithMake},
)
