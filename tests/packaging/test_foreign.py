"""Calzone beside other people's implementations of the classic interfaces."""

import shutil

import pytest
from support.build import BUILD, SOURCE
from support.files import write
from support.programs import calzone, on_path, refusal, run
from support.texts import prose

FOREIGN = SOURCE / "tests/clients/foreign.c"
VALIDATE = "validate text --queries 100 --library"

SORTING_PROGRAM = r"""#include <stdio.h>
int init_ds_ssort(int, int);
void ds_ssort(unsigned char*, int*, int);
int main(void) {
  unsigned char text[] = "banana";
  int sorted[6];
  ds_ssort(text, sorted, 6);
  return printf("%d %d%d%d\n", init_ds_ssort(500, 2000), sorted[0], sorted[1], sorted[5]) < 0;
}
"""


@pytest.fixture
def foreign_library():
    write("text", prose(5000))
    run("cc -shared -fPIC -o c.so", FOREIGN)


def test_the_validator_judges_any_library(foreign_library):
    run("c++ -shared -fPIC -o cpp.so -x c++", FOREIGN)
    shutil.copy(BUILD / "lib/libcalzone_ccsa.so", "ours.so")
    for library in ["c.so", "cpp.so", "ours.so"]:
        assert calzone(VALIDATE, library) == f"{library}: OK on 100 queries\n"
    run("cc -shared -x c /dev/null -o empty.so")
    assert "lacks error_index" in refusal(VALIDATE, "empty.so")
    assert "cannot load the library" in refusal(VALIDATE, "text")


def test_the_validator_links_an_archive(foreign_library, monkeypatch):
    """The code is compiled for an executable, and uses variables of the standard libraries."""
    write("c.c", f'#include "{FOREIGN}"\n#include <stdio.h>\n'
                 'int helper(void);\n__attribute__((constructor)) static void greet(void) {\n'
                 '  fprintf(stderr, "hello %d\\n", helper());\n}\n')
    write("helper.c", "int helper(void) { return 7; }\n")
    run("cc -fPIE -c c.c helper.c")
    run("c++ -fPIE -c -x c++ -o cpp.o", FOREIGN)
    write("streams.cpp", '#include <iostream>\nstatic auto& out = std::cerr << "from C++\\n";\n'
                         'extern "C" int helper() { return 5; }\n')
    run("c++ -fPIE -c streams.cpp")
    for name in "c", "cpp", "helper", "streams":
        run(f"ar rcs {name}.a {name}.o")
    for library in ["cpp.a", BUILD / "lib/classic/RLFM.a"]:
        assert calzone(VALIDATE, library) == f"{library}: OK on 100 queries\n"
    missing = calzone(VALIDATE, "c.a", status=2).err
    assert "undefined reference to `helper'" in missing and "LDLIBS" in missing
    assert "cannot open 'absent.a'" in refusal(VALIDATE, "absent.a")
    assert "'helper.a' is not a Pizza&Chili library" in refusal(VALIDATE, "helper.a")
    monkeypatch.setenv("LDLIBS", "streams.a")
    assert "from C++" in calzone(VALIDATE, "c.a").err
    monkeypatch.setenv("LDLIBS", "helper.a")
    assert "hello 7" in calzone(VALIDATE, "c.a").err
    assert "no match" in calzone(f"{VALIDATE} c.a --options position", status=1)


@pytest.mark.parametrize("fault, finding", [
    ("position", "no match"), ("crash", "signal 6"), ("exit", "exits with status 0")])
def test_the_validator_survives_a_fault_and_its_command_repeats_it(foreign_library, fault, finding):
    caught = calzone(f"{VALIDATE} c.so --options {fault}", status=1)
    assert finding in caught
    assert run("bash -c", caught.split("repeat with: ")[1], env=on_path(), status=1) == caught


def test_the_validator_reports_a_failed_build(foreign_library):
    caught = calzone(f"{VALIDATE} c.so --options build", status=1)
    assert "build_index: error 7, 'out of luck'" in caught


def test_the_suffix_sorter_links_alone_after_an_index_or_gives_way():
    write("sort.c", SORTING_PROGRAM)
    write("own.c", "int init_ds_ssort(int one, int other) { return one + other; }\n")
    for archive in ["fm_index.a", "ds_ssort.a"]:
        shutil.copy(BUILD / "lib/classic" / archive, ".")
    for compile, overshoot in [("cc sort.c ds_ssort.a", 1), ("cc sort.c fm_index.a", 1),
                               ("c++ -x c++ sort.c -x none fm_index.a ds_ssort.a", 1),
                               ("cc sort.c own.c fm_index.a ds_ssort.a", 2500)]:
        run(compile)
        assert run("./a.out") == f"{overshoot} 532\n"
