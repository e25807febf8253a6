"""How a name on the command line selects documents."""

import os

from support.files import write_all
from support.programs import calzone, refusal


def test_blanks_before_a_name_are_skipped():
    calzone("build --fasta - -o index --index dyn", input="> alpha one\nAC\n>\tbeta\nGG\n")
    calzone("add index --fasta --replace -", input="> gamma\nTT\n")
    assert calzone("cat index alpha", " alpha one") == "ACAC"
    calzone("add index --fasta --replace -", input=">beta\nC\n")
    assert calzone("list index") == "alpha one\t2\ngamma\t2\nbeta\t1\n"


def test_an_empty_name_matches_nothing_and_is_shown_as_it_is():
    calzone.quietly("build --fasta - -o index --index dyn", input=">\nAC\n> \nGG\n")
    calzone.quietly("add index --fasta --replace -", input=">\nTT\n")
    assert calzone.quietly("cat index") == "ACGGTT"
    assert calzone.quietly("grep index -l GG") == "\n"
    for command, name in [("cat", ""), ("remove", ""), ("remove --fasta", " "), ("cat", ".")]:
        assert "no document" in refusal(f"{command} index", name)
    calzone("remove index --number 1")
    assert calzone("cat index --number 2 0") == "TTAC"
    assert "has been removed" in refusal("cat index --number 1")


def test_a_repeated_name_gets_a_warning_and_is_refused_where_one_is_needed():
    built = calzone("build --fasta - -o index --index dyn", input=">d 1\nAA\n>e\nT\n>d 2\nCC\n")
    assert "the name 'd' is repeated" in built.err
    printed = calzone("cat index d")
    assert printed == "AACC" and "2 documents have the name 'd'" in printed.err
    assert "2 documents have the name 'd'" in refusal("extract index --document d 0 1")
    assert calzone.quietly("extract index --document", "d 2", 1, 9) == "C"
    assert "all of them are selected" in calzone("remove --fasta index d").err
    assert calzone("list index") == "e\t1\n"
    assert "'f' is repeated" in calzone("add --fasta index -", input=">f\nA\n>f\nC\n").err
    write_all({"a": "\n", "a b": "\n"})
    calzone("build a ./a -o index")
    assert calzone("list index") == "a\t1\n"
    calzone.quietly("build -o index a", "a b")


def test_a_path_names_the_same_documents_however_it_is_spelled():
    write_all({"top/d/a": "1\n", "top/d/b": "2\n", "top/e": "3\n"})
    os.symlink("top", "link")
    top, link = os.path.abspath("top"), os.path.abspath("link")
    os.chdir("top")
    calzone("build -o ../index --index dyn d ./d/a", f"{top}/e")
    for path in ["d/a", "./d/a", "d//a", "d/./a/", "d/../d/a", "../top/d/a", f"{link}/d/a",
                 f"{top}/d/a"]:
        assert calzone("cat ../index", path, env={"PWD": link}) == "1\n"
    assert calzone("cat ../index e ./d/ .") == "3\n1\n2\n1\n2\n3\n"
    assert "already" in refusal("add ../index e")
    assert "no document 'd'" in refusal("extract ../index --document d 0 0")
    calzone("remove ../index d/a")
    assert calzone("cat ../index") == "2\n3\n"


def test_extract_takes_the_offsets_that_locate_prints():
    write_all({"a": "hay\n", "b": "a needle"})
    calzone("build a b -o index")
    (name, offset), = calzone("locate index needle").rows
    assert calzone("extract index --document", name, offset, 99) == "needle"
    assert calzone("extract index --document a 3 4") == "\n"
    assert calzone("extract index --document a 4 5") == ""
