"""Installing into a fresh virtual environment, outside the checkout."""

import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

import calzone
import calzone.distributed

SOURCE = Path(__file__).resolve().parents[2]
OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--quiet"]


def test_a_wheel_and_a_git_url_install():
    checkout = Path("checkout").resolve()
    for name in ["python", "include", "docs"]:
        shutil.copytree(SOURCE / name, checkout / name)
    for name in ["pyproject.toml", "setup.py", "setup.cfg", "MANIFEST.in"]:
        shutil.copy(SOURCE / name, checkout)
    # Compiling the libraries again would take minutes, so make runs where they are built already.
    (checkout / "Makefile").write_text(
        f"python-module:\n\t$(MAKE) -C '{SOURCE}' python-module\n")
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("PYTHONPATH", "MAKEFLAGS", "LD_LIBRARY_PATH")}
    environment.update(BUILD=os.path.relpath(os.environ["CALZONE_BUILD"], SOURCE), HOME=os.getcwd())
    (checkout / environment["BUILD"]).mkdir(parents=True, exist_ok=True)
    (checkout / environment["BUILD"] / "python").symlink_to(
        Path(os.environ["CALZONE_BUILD"], "python"))

    def run(*words):
        return subprocess.run(words, check=True, env=environment, stdout=subprocess.PIPE).stdout

    git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in [["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]]:
        run(*git, *words)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", *OFFLINE, checkout)
    wheel, = Path().glob("calzone-*.whl")
    for number, source in enumerate([wheel, f"git+{checkout.as_uri()}"]):
        run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", f"env{number}")
        python = f"env{number}/bin/python"
        run(python, "-m", "pip", "install", *OFFLINE, source)
        printed = run(python, "-c", "import calzone; print(calzone.build('banana').count('an'))")
        package, = Path(f"env{number}").glob("lib/*/site-packages/calzone")
        assert printed == b"2\n"
        assert {"py.typed", "_core.pyi", "distributed.py"} <= set(os.listdir(package))


def test_everything_public_has_a_docstring():
    for module in [calzone, calzone.distributed]:
        for thing in [getattr(module, name) for name in module.__all__ if name != "HIT_DTYPE"]:
            methods = inspect.getmembers(thing, inspect.isfunction)
            assert thing.__doc__ and all(one.__doc__ for name, one in methods if name[0] != "_")


def test_the_extension_uses_the_public_headers_alone():
    includes = [line for path in (SOURCE / "python" / "core").iterdir()
                for line in path.read_text().splitlines() if line.startswith('#include "')]
    assert includes and all(line.startswith('#include "python/core/') for line in includes)
