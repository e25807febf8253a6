"""The public headers, and what the libraries export and link with."""

import re
import shutil

import pytest
from support.build import BACKENDS, BUILD, HEADERS, SOURCE
from support.files import as_lines, files_in, read_text, write
from support.programs import built, compressed, run

LIB = BUILD / "lib"
INCLUDE = SOURCE / "include"
CLIENT = [SOURCE / "tests/clients/client.c", f"-I{INCLUDE}", "-x", "none"]
ANSWERS = "11 2 4 abra acada\n"
WITH_LIBRARIES = {"LD_LIBRARY_PATH": str(LIB)}
INDEX_LIBRARIES = ["libcalzone", *(f"libcalzone_{backend}" for backend in BACKENDS)]
RELEASED = read_text(SOURCE / "tests/released/symbols.txt").split()

USE = """#include <sys/types.h>
int use(uchar* text, uint size, ulong* out) {
  return count(malloc(1), text, size, out) + length(0, out) + calzone_verify("");
}
"""


@pytest.mark.parametrize("prelude", [
    "", "#include <stdio.h>\n#include <sys/types.h>\n",
    "#define uchar unsigned char\n#define uint unsigned int\n#define ulong unsigned long\n"])
def test_headers_compile_in_every_dialect_and_order(prelude):
    names = ["interface.h", *(header.relative_to(INCLUDE) for header in HEADERS), "string.h"]
    write("use.c", prelude + as_lines(f"#include <{name}>" for name in names) + USE)
    for standard in "c89 gnu89 c99 gnu99 c11 c17 gnu17 c++98 c++11 c++17 c++20".split():
        compiler = "c++ -x c++" if "++" in standard else "cc"
        run(f"{compiler} -std={standard} -fsyntax-only -Wall -Wextra -pedantic -Werror use.c",
            f"-I{INCLUDE}")


@pytest.mark.parametrize("compiler", ["cc -std=c89", "c++ -std=c++98 -x c++"])
@pytest.mark.parametrize("header", ["", "-DOLD_HEADER"])
def test_old_and_new_clients_link_with_a_classic_archive_alone(compiler, header):
    shutil.copy(LIB / "classic/SSA.a", ".")
    run(f"{compiler} {header}", *CLIENT, "SSA.a")
    assert run("./a.out") == ANSWERS
    run(f"{compiler} {header}", *CLIENT, f"-L{LIB}", "-lcalzone")
    assert run("./a.out saved", env=WITH_LIBRARIES) == ANSWERS


def test_the_archive_alone_chooses_the_backend():
    for archive in "SAu af-index RLFM SA_BPE fm_index csa lzindex RPSA SAc CCSA".split():
        run("cc", *CLIENT, LIB / f"classic/{archive}.a")
        assert run("./a.out") == ANSWERS
    extensions = "af ccsa csa fmi lcsa lz rl sa sac".split()
    assert files_in() == ["a.out", *(f"saved.{extension}" for extension in extensions)]
    run("cc", *CLIENT, LIB / "classic/SSA.a")
    assert "built with the backend 'sa'" in run("./a.out saved.sa", status=1)


@pytest.mark.parametrize("both", [
    "classic/SSA.a classic/af-index.a", "classic/SAu.a classic/SAc.a", "-lcalzone_af -lcalzone_ssa",
    "-l:libcalzone_ssa.a -l:libcalzone_lz.a", "classic/RLFM.a -l:libcalzone_csa.a",
    "classic/RLFM.a -lcalzone_csa", "-lcalzone_csa classic/RLFM.a"])
def test_a_link_with_two_backends_fails(both):
    libraries = [word if word[0] == "-" else LIB / word for word in both.split()]
    failed = run("cc", *CLIENT, f"-L{LIB}", *libraries, status=1)
    assert "calzone_link_one_backend_only_" in failed.err


@pytest.mark.parametrize("both", ["SA_BPE.a RPSA.a", "ds_ssort.a SSA.a", "SSA.a ../libcalzone.so"])
def test_a_link_with_one_backend_in_two_files_works(both):
    run("cc", *CLIENT, *(LIB / "classic" / name for name in both.split()))
    assert run("./a.out", env=WITH_LIBRARIES) == ANSWERS


@pytest.mark.parametrize("name", ["libcalzone", "libcalzone_af"])
def test_an_archive_unpacks_and_relinks(name):
    members = run("ar t", LIB / f"{name}.a").lines
    run("ar x", LIB / f"{name}.a")
    assert files_in() == sorted(members)
    run("ar rcs merged.a", *members)
    run("cc", *CLIENT, "merged.a", *"-lxxhash -lzstd -lunistring -lstdc++ -lm".split())
    assert run("./a.out") == ANSWERS
    assert f"{LIB}/libcalzone_af.a" in read_text(LIB / "classic/af-index.a")


SORTERS = r"""#include <interface.h>
#include <stdio.h>
int main(int argc, char** argv) {
  void* index;
  int error = build_index((uchar*)"banana", 6, argv[1], &index);
  return puts(error == 0 ? "built" : error_index(error)) < 0;
}
"""


def test_a_static_program_links_and_lacks_only_the_other_sorter():
    run("cc -static", *CLIENT, LIB / "classic/SSA.a")
    assert run("./a.out") == ANSWERS
    assert "INTERP" not in run("readelf -l a.out")
    write("sorters.c", SORTERS)
    for flag, answer in ("-static", "needs libdivsufsort"), ("", "built"):
        run(f"cc {flag} sorters.c -I{INCLUDE}", LIB / "classic/SSA.a")
        assert run("./a.out threads=2") == "built\n"
        assert answer in run("./a.out sorter=divsufsort")


def test_the_manual_has_the_remedies_for_the_original_header():
    write("first.c", '#include "old_interface.h"\n#include <stdlib.h>\n')
    check = f"-fsyntax-only -I{SOURCE}/tests/clients first.c"
    run(f"cc {check}", status=1)
    for compiler, remedy in ("cc", "-std=c99"), ("c++ -x c++", "-include stdlib.h"):
        assert f"`{remedy}`" in read_text(SOURCE / "docs/pizza-chili.md")
        run(f"{compiler} {remedy} {check}")


def declared_in(headers):
    code = re.sub(r"(?s)/\*.*?\*/", "", "".join(map(read_text, headers)))
    names = re.findall(r"(?m)^(?!typedef|static)\w[\w *]* (\w+)\(", code)
    assert names
    return names


def defined_in(library, flags):
    """Returns the kind and the name of each symbol, with its version."""
    return re.findall(r"(?m)^\w+ (\w) (.+)", run(f"nm --defined-only {flags}", LIB / library))


def exported_by(library):
    return sorted(re.split("[(@]", name)[0] for _, name in defined_in(library, "-DC")
                  if not name.startswith(("CALZONE_", "calzone_link_one_backend_only_")))


@pytest.mark.parametrize("name", INDEX_LIBRARIES)
def test_a_shared_library_exports_the_headers_and_the_forwarders_alone(name):
    own = [header for header in HEADERS if "input" not in str(header.relative_to(INCLUDE))]
    forwarders = declared_in([INCLUDE / "interface.h", INCLUDE / "ds_ssort.h"])
    for_input_library = ["calzone_private_channel"]
    assert exported_by(f"{name}.so") == sorted(declared_in(own) + forwarders + for_input_library)
    assert " W length@" in run("nm -D", LIB / f"{name}.so")
    dynamic = run("readelf -d", LIB / f"{name}.so")
    assert f"soname: [{name}.so.1]" in dynamic
    assert not re.search(r"libz\.|lzma|bz2", dynamic)


def test_the_input_library_exports_its_headers_alone():
    own = [header for header in HEADERS if "input" in str(header.relative_to(INCLUDE))]
    assert exported_by("libcalzone-input.so") == sorted(declared_in(own))
    assert "soname: [libcalzone-input.so.1]" in run("readelf -d", LIB / "libcalzone-input.so")


def test_the_command_runs_on_the_shared_libraries(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", str(LIB))
    shared = built("calzone-shared", "tests")
    write("text.gz", compressed("gzip", "banana\n"))
    shared("build text.gz -o index")
    assert shared("count index an") == "2\n"
    assert shared.refusal("build absent -o index") == (
        "calzone: cannot open 'absent': No such file or directory\n")
    write("bad.jsonl", '{"text":"a"}\nbad\n')
    assert "line 2" in shared("build bad.jsonl --jsonl --keep-going -o skipped").err
    shared.quietly("build - -o archived", input=run("tar c text.gz"))
    assert shared("count archived an") == "2\n"


@pytest.mark.parametrize("name", INDEX_LIBRARIES)
def test_every_library_defines_the_released_symbols(name):
    for library, flags in [(f"{name}.so.1", "-D"), (f"{name}.a", "-g")]:
        defined = {symbol.removesuffix("@@CALZONE_1.0") for _, symbol in defined_in(library, flags)}
        assert RELEASED and set(RELEASED) - defined == set()


def test_later_symbols_keep_their_versions():
    symbols = defined_in("libcalzone.so", "-D") + defined_in("libcalzone-input.so", "-D")
    assert sorted(name for _, name in symbols if re.search(r"@@.*_1\.1$", name)) == read_text(
        SOURCE / "tests/released/symbols-1.1.txt").split()


@pytest.mark.parametrize("compiler", ["cc", "c++ -x c++"])
def test_a_program_linked_with_release_1_0_runs(compiler):
    """Release 1.0 had no symbol versions, so the program is linked with a library that has none."""
    write("old/stubs.c", as_lines(f"void {name}(void) {{}}" for name in RELEASED))
    run("cc -shared -fPIC -w old/stubs.c -Wl,-soname,libcalzone.so.1 -o old/libcalzone.so")
    run(f"{compiler} -DOLD_HEADER", *CLIENT, "-Lold", "-lcalzone")
    assert run("./a.out", env=WITH_LIBRARIES | {"LD_BIND_NOW": "1"}) == ANSWERS
