"""The command that lists repeated passages."""

from support.files import json_lines, write, write_all
from support.programs import calzone, refusal


def test_passages_come_longest_first_with_their_places():
    write_all({"a": "x\ncopied code\n", "b": "copied code, code"})
    calzone("build a b --options lcp -o index")
    assert calzone("repeats index --min-length 4").lines == [
        "1\t11\t2\ta\t2\t2\tcopied code", "1\t11\t2\tb\t1\t0\tcopied code",
        "2\t5\t3\ta\t2\t8\t code", "2\t5\t3\tb\t1\t6\t code", "2\t5\t3\tb\t1\t12\t code"]
    assert calzone("repeats index --min-length 4 --max 1 --places 1 --show 3 --json") == json_lines(
        dict(repeat=1, length=11, count=2, document=0, name="a", source="a", line=2, offset=2,
             text="cop"))
    assert calzone("repeats index --min-length 12", status=1) == ""
    assert "not 0" in refusal("repeats index --min-length 0")


def test_a_single_text_and_one_with_no_tree():
    write("text", "a\tb-a\tb")
    calzone("build text --options lcp -o index")
    assert calzone("repeats index --min-length 1") == "1\t3\t2\t0\ta\\tb\n1\t3\t2\t4\ta\\tb\n"
    calzone("build text -o index")
    assert "lcp" in refusal("repeats index --min-length 1")


def test_repeats_need_no_warning_once_the_first_document_is_gone():
    write_all({"d/a": "first\n", "d/b": "the shared passage\n", "d/c": "the shared passage\n"})
    calzone.quietly("build d -o index --shard-size 1M --options lcp")
    calzone.quietly("remove index d/a")
    calzone.quietly("compact index")
    assert "shared passage" in calzone.quietly("repeats index --min-length 10")
    calzone("remove index d/b d/c")
    assert "after its changes" in refusal("repeats index --min-length 10")
