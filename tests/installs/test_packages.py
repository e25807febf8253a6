"""The Debian packages and the wheel, made of what has been built."""

import gzip
import os
import re
import shutil
import sys
from pathlib import Path

from support.build import BUILD, SOURCE, VERSION
from support.files import files_in, read, write
from support.installed import (DEBIAN_PACKAGES, PIP_OFFLINE, expect_command_runs,
                               expect_example_runs, expect_pip_installs, expect_python_runs, make,
                               pkg_config)
from support.programs import Program, git, run


def test_the_debian_packages_hold_a_whole_installation():
    make("deb", env={"DPKG_DEB_COMPRESSOR_TYPE": "none"})
    for name in DEBIAN_PACKAGES:
        package, = BUILD.glob(f"{name}_{VERSION}_*.deb")
        run("dpkg-deb -x", package, "root")
        if name == "libcalzone1":
            assert "libdivsufsort3" in run("dpkg-deb -f", package, "Depends")
    expect_command_runs("root/usr/bin")
    for program in files_in("root/usr/bin"):
        page = gzip.decompress(read(f"root/usr/share/man/man1/{program}.1.gz")).decode()
        assert re.search(rf"\b{program}\b", page)
    libraries, = Path.cwd().glob("root/usr/lib/*-linux-*")
    expect_example_runs(libraries, pkg_config(libraries, PKG_CONFIG_SYSROOT_DIR="root"))
    expect_python_runs(path="root/usr/lib/python3/dist-packages")


def test_a_wheel_and_a_git_url_install(monkeypatch):
    checkout = Path("checkout").resolve()
    for name in ["python", "include", "docs"]:
        shutil.copytree(SOURCE / name, checkout / name)
    for name in ["pyproject.toml", "setup.py", "setup.cfg", "MANIFEST.in"]:
        shutil.copy(SOURCE / name, checkout)
    # Compiling the libraries again would take minutes, so make runs where they are built already.
    write(checkout / "Makefile", f"python-module:\n\t$(MAKE) -C '{SOURCE}' python-module\n")
    build = os.path.relpath(BUILD, SOURCE)
    monkeypatch.setenv("BUILD", build)
    (checkout / build).mkdir(parents=True, exist_ok=True)
    (checkout / build / "python").symlink_to(BUILD / "python")
    for words in ["init -q", "add .", "commit -qm Test"]:
        git(words, cwd=checkout)

    Program(sys.executable)(f"-m pip wheel --no-deps {PIP_OFFLINE}", checkout)
    wheel, = Path().glob("calzone-*.whl")
    for source in [wheel, f"git+{checkout.as_uri()}"]:
        expect_pip_installs(source)
