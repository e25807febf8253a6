"""Installing what has been built. tests/installs builds packages, and installs fresh copies."""

import os
import re
import shutil
from pathlib import Path

from support.build import BUILD, VERSION
from support.files import read_text, write
from support.installed import (cmake_example, expect_cmake_example_runs, expect_command_runs,
                               expect_example_runs, make, make_origin, pkg_config, unpack_tarball)
from support.programs import calzone, git, run


def test_the_manual_examples_build_against_an_installed_copy():
    make("install", f"PREFIX={os.path.abspath('prefix')}")
    shared = pkg_config("prefix/lib")
    static = ["-l:libcalzone.a" if flag == "-lcalzone" else flag
              for flag in pkg_config("prefix/lib", "--static calzone")]
    assert "-l:libcalzone.a" in static
    for link in [shared, pkg_config("prefix/lib", "calzone_sa"), static,
                 ["-Iprefix/include/calzone", "prefix/lib/calzone/SSA.a"]]:
        expect_example_runs("prefix/lib", link)
    expect_example_runs("prefix/lib", shared, "docs/library.md")
    expect_example_runs("prefix/lib", shared, "docs/shards.md", lines=[])
    assert calzone("cat notes.index") == "alakazam"
    assert VERSION in run("prefix/bin/calzone --version")


def test_the_files_for_cmake_hold_no_absolute_path():
    def libraries_with(cmake_file):
        expect_cmake_example_runs("moved", cmake_file)
        return re.findall(r"\[(libcalzone.*)\]", run("readelf -d project/example"))

    make("install", f"PREFIX={os.path.abspath('prefix')}")
    os.rename("prefix", "moved")
    example = cmake_example()
    assert libraries_with(example) == ["libcalzone.so.1"]
    assert libraries_with(example.replace("::calzone", "::af")) == ["libcalzone_af.so.1"]
    static = example.replace("\nfind", "\nset(calzone_USE_STATIC_LIBS ON)\nfind")
    static = static.replace("calzone::calzone", "-ucalzone_update calzone::input")
    assert libraries_with(static) == []
    write("project/CMakeLists.txt", re.sub(r"calzone \d[\d.]*", "calzone 99", example))
    assert 'requested version "99"' in run("cmake project", status=1).err


def test_destdir_stages_and_uninstall_removes():
    where = [f"DESTDIR={os.path.abspath('my stage')}", "PREFIX=/opt/calzone"]
    make("install", *where)
    libraries = "my stage/opt/calzone/lib"
    assert "libdir=/opt/calzone/lib\n" in read_text(f"{libraries}/pkgconfig/calzone_ssa.pc")
    assert '"/opt/calzone/lib/libcalzone_ssa.a"' in read_text(f"{libraries}/calzone/SSA.a")
    make("uninstall", *where)
    assert [path for path in Path("my stage").rglob("*") if not path.is_dir()] == []


def test_a_clone_has_the_files_of_the_tarball_and_they_install():
    git("clone -q", make_origin(), "copy")
    run("diff -r -x .git copy", unpack_tarball())
    # The copy is given our objects. If it lacked a header they would be compiled again, and fail.
    # If it lacked a source, the link would fail.
    for folder in ["mk", "src", "indexes", "tools", "registry"]:
        shutil.copytree(BUILD / "obj" / folder, f"copy/build/obj/{folder}",
                        copy_function=shutil.copy)
    run("make -C copy install", f"PREFIX={os.path.abspath('prefix')}")
    run("make -C copy -q")
    shutil.rmtree("copy")
    expect_command_runs("prefix/bin")
    expect_example_runs("prefix/lib", pkg_config("prefix/lib"))
