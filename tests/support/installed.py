"""Using an installed copy of Calzone as its users do."""

import os
import shutil
import sys
from pathlib import Path

from support.build import BUILD, SOURCE, VERSION
from support.files import write
from support.manual import examples_in
from support.programs import Program, git, run

DEBIAN_PACKAGES = ["libcalzone1", "libcalzone-dev", "calzone", "python3-calzone"]
PIP_OFFLINE = "--no-index --no-build-isolation --no-cache-dir"

# `make` in the checkout, with the build folder under test.
make = Program("make", "-s", "-C", SOURCE,
               f"BUILD={BUILD.relative_to(SOURCE) if BUILD.is_relative_to(SOURCE) else BUILD}")


def pkg_config(libraries, words="calzone", **env):
    return run(f"pkg-config --cflags --libs {words}",
               env={"PKG_CONFIG_PATH": f"{libraries}/pkgconfig", **env}).split()


def expect_example_runs(libraries, link, page="README.md", lines=("0", "7")):
    """Compiles the page's C example with the flags `link`. It must print `lines`, in any order."""
    write("example.c", examples_in(page, "c"))
    run("cc -Wall -Werror example.c", *link)
    assert sorted(run("./a.out", env={"LD_LIBRARY_PATH": str(libraries)}).lines) == list(lines)


def cmake_example():
    return examples_in("docs/library.md", "cmake")


def expect_cmake_example_runs(prefix, cmake_file):
    write("project/example.c", examples_in("README.md", "c"))
    write("project/CMakeLists.txt", cmake_file)
    run("cmake -S project -B project", f"-DCMAKE_PREFIX_PATH={os.path.abspath(prefix)}")
    run("cmake --build project")
    assert sorted(run("project/example").lines) == ["0", "7"]


def expect_command_runs(folder):
    installed = Program(f"{folder}/calzone")
    installed("build - -o index", input="banana")
    assert installed("count index ana") == "2\n"


def expect_python_runs(python=sys.executable, path=""):
    script = "import calzone; print(calzone.build('banana').count('an'))"
    assert Program(python)("-c", script, env={"PYTHONPATH": path}) == "2\n"


def expect_pip_installs(source):
    Program(sys.executable)("-m venv --system-site-packages --without-pip env")
    run(f"env/bin/python -m pip install {PIP_OFFLINE}", source, env={"PYTHONPATH": ""})
    expect_python_runs("env/bin/python")
    package, = Path("env").glob("lib/*/site-packages/calzone")
    assert {"py.typed", "_core.pyi", "distributed.py"} <= set(os.listdir(package))
    shutil.rmtree("env")


def unpack_tarball():
    """Returns the folder of the sources that `make dist` packs."""
    make("dist")
    run("tar -xf", BUILD / f"calzone-{VERSION}.tar.gz")
    return f"calzone-{VERSION}"


def make_origin():
    """Returns the URL of a new git repository of the sources, which a tarball lacks."""
    git("init -q --bare origin")
    for words in ["add -A", "commit -qm all"]:
        git("--git-dir=origin", f"--work-tree={SOURCE}", *words.split())
    return f"file://{os.path.abspath('origin')}"
