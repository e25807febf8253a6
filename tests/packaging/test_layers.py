"""mk/layers.sh, on copies of the sources that break its rules."""

import shutil

import pytest
from support.build import SOURCE
from support.files import write
from support.programs import Program

layers = Program(SOURCE / "mk/layers.sh", "copy")


@pytest.fixture(autouse=True)
def copy(in_scratch_folder):
    for folder in ["src", "indexes", "tools", "python"]:
        shutil.copytree(SOURCE / folder, f"copy/{folder}")


def test_the_sources_pass():
    assert layers.quietly() == ""


@pytest.mark.parametrize("folder, included", [
    ("src/base", "src/file"), ("src/engine", "src/query"), ("src/input", "src/engine"),
    ("indexes/sa", "src/api"), ("tools/calzone", "src/engine"), ("python/core", "src/file")])
def test_a_wrong_include_fails(folder, included):
    write(f"copy/{folder}/wrong.cpp", f'#include "{included}/any.hpp"\n')
    assert f'wrong.cpp:1:#include "{included}/any.hpp"' in layers(status=1).err


@pytest.mark.parametrize("folder", ["src/engine", "indexes", "tools/calzone", "python/core"])
def test_a_missing_folder_fails(folder):
    shutil.rmtree(f"copy/{folder}")
    assert folder in layers(status=(1, 2)).err


def test_an_unknown_layer_fails():
    write("copy/src/new/new.cpp", "")
    assert "src/new/ is not a known layer" in layers(status=1).err


def test_the_extension_uses_the_public_headers_alone():
    includes = [line for path in (SOURCE / "python/core").iterdir()
                for line in path.read_text().splitlines() if line.startswith('#include "')]
    assert includes and all(line.startswith('#include "python/core/') for line in includes)
