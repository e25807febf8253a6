"""Installs from fresh copies of the sources, which compile everything again.

These tests need root, since they install the Debian packages and then remove them.
"""

import os
import shutil
from pathlib import Path

from support.installed import (DEBIAN_PACKAGES, cmake_example, expect_cmake_example_runs,
                               expect_command_runs, expect_example_runs, expect_pip_installs,
                               expect_python_runs, make_origin, pkg_config, unpack_tarball)
from support.programs import git, run


def test_the_tarball_runs_its_demo_and_installs():
    os.rename(unpack_tarball(), "copy")
    assert "Huffman" in run("make -C copy demo")
    run("make -C copy install", f"PREFIX={os.path.abspath('prefix')}")
    expect_pip_installs("./copy")
    shutil.rmtree("copy")
    expect_command_runs("prefix/bin")
    expect_example_runs("prefix/lib", pkg_config("prefix/lib"))
    expect_cmake_example_runs("prefix", cmake_example())


def test_pip_installs_from_a_git_url():
    expect_pip_installs(f"git+{make_origin()}")


def test_a_clone_gives_packages_that_lintian_passes_and_apt_installs():
    states = run("dpkg-query -W -f", "${db:Status-Status}\n", *DEBIAN_PACKAGES, status=(0, 1))
    assert "installed" not in states.lines, "the test would remove the user's own installation"
    git("clone -q", make_origin(), "copy")
    run("make -C copy deb")
    packages = [path.rename(path.name).resolve() for path in list(Path("copy/build").glob("*.deb"))]
    assert len(packages) >= len(DEBIAN_PACKAGES)
    shutil.rmtree("copy")
    # The project has no licence.
    lintian = "lintian --allow-root --fail-on error,warning --suppress-tags no-copyright-file"
    assert run(lintian, *packages) == ""

    try:
        run("apt-get install -y --no-install-recommends --no-remove", *packages)
        expect_command_runs("/usr/bin")
        expect_example_runs("/nowhere", pkg_config("/nowhere"))
        archive, = Path("/usr/lib").glob("*/calzone/SSA.a")
        expect_example_runs("/nowhere", ["-I/usr/include/calzone", archive])
        expect_cmake_example_runs("/usr", cmake_example())
        expect_python_runs("/usr/bin/python3")
    finally:
        run("dpkg --purge", *DEBIAN_PACKAGES)
