"""Building an index of a single text, and the basic queries."""

import codecs
import os

import pytest
from support.build import SOURCE, VERSION
from support.files import files_in, flip_bit, read, write
from support.programs import Program, built, calzone, compressed, piped, programs_in, refusal
from support.texts import prose, random_bytes


@pytest.fixture
def fish():
    write("text", "one fish\ntwo fish\n\x1b[1mred\tfish")
    assert calzone("build text -o index") == ""


def test_queries_and_their_exit_statuses(fish):
    assert files_in() == ["index", "text"]
    assert calzone("count index fish") == "3\n"
    assert calzone("count index cat --load") == "0\n"
    assert calzone("locate index fish") == "4\n13\n26\n"
    assert len(calzone("locate index fish --max 2").lines) == 2
    assert calzone("locate index --hex", "0a 1B") == "17\n"
    assert calzone("count index -- -x") == calzone("count index count") == "0\n"
    assert calzone("extract index 4 7") == calzone("extract index 26 999") == "fish"
    assert calzone("display index fish -C 2") == (
        "4\te fish\\nt\n13\to fish\\n\\x1b\n26\td\\tfish\n")
    assert calzone("locate index cat", status=1) == calzone("display index cat", status=1) == ""
    assert "the text has 30 bytes" in calzone("extract index 30 40").err


def test_an_extension_that_names_another_backend_gets_a_warning():
    write("text", "banana")
    assert "use --index rlfm to choose" in calzone("build text -o a.rl").err
    assert "backend: ssa" in calzone("info a.rl")
    for rest in ["a.ssa", "a.rl --index af", "a.rl --options index=rlfm"]:
        assert calzone.quietly(f"build text -o {rest}") == ""


def test_text_from_a_pipe_or_gzip_gives_the_same_file():
    text = random_bytes(20_000) + prose(300_000).encode()
    write("text", text)
    write("text.gz", compressed("gzip", text[:1000]) + compressed("gzip", text[1000:]))
    calzone("build text -o a --index sa --options samplerate=5")
    calzone("build text.gz -o b --options", "index=sa free_text", "--options", "samplerate=5")
    calzone("build - -o c --index sa --options samplerate=5", input=text)
    assert read("a") == read("b") == read("c")
    assert calzone("extract a 0 999999").bytes == text
    write("cut.gz", read("text.gz")[:9000])
    assert "cut short" in refusal("build cut.gz -o d")
    write("plain.gz", text)
    assert "cannot unpack 'plain.gz'" in refusal("build plain.gz -o d")


@pytest.fixture
def paris():
    write("text", "né à Paris, né ici")
    calzone("build text -o index")


@pytest.mark.parametrize("patterns", [
    "né\nà P\n", "\ufeffné\r\n\r\nà P", "né\rà P\r",
    codecs.BOM_UTF16_LE + "né\r\nà P\r\n".encode("utf-16-le"),
    codecs.BOM_UTF16_BE + "\nné\nà P".encode("utf-16-be")], ids=ascii)
def test_pattern_files_as_people_save_them(paris, patterns):
    write("list", patterns)
    assert calzone("count index --patterns list") == "2\n1\n"
    assert calzone("locate index --patterns -", input=patterns) == "né\t0\nné\t14\nà P\t4\n"


def test_doubtful_and_bad_pattern_files(paris):
    count = "count index --patterns -"
    assert "UTF-16" in refusal(count, input=b"n\0e\0")
    assert "not valid in that encoding at byte 4" in refusal(count, input=b"\xff\xfen\0e")
    doubtful = calzone(count, input=b"ici\nn\xe9\nici \n")
    assert doubtful == "1\n0\n0\n"
    assert "line 2, is not UTF-8" in doubtful.err
    assert "line 3, ends in a space" in doubtful.err
    assert "has no patterns" in refusal(count, input="\n")
    assert "line 2" in refusal(count, "--hex", input="00\n0g")


@pytest.mark.parametrize("length", [19, 20])
def test_a_file_of_genpatterns_is_read(paris, length):
    built("genpatterns")(f"text {length} 3 list")
    assert calzone("count index --patterns list") == "1\n1\n1\n"


def test_trouble_names_its_cause(fish):
    assert "Subcommands" in refusal()
    assert "frobnicate" in refusal("frobnicate")
    assert "PATTERN" in refusal("count index")
    assert "empty" in refusal("count index", "")
    assert "'text' is not a Calzone index" in refusal("count text fish")
    assert "FROM must be a whole number" in refusal("extract index 1.5 3")
    assert "unknown option 'colour'" in refusal("build text -o new --options colour=red")
    assert "'btree'" in refusal("build text -o new --index btree")
    os.link("text", "same")
    assert "is the input" in refusal("build text -o same --force")
    with open("text") as text:
        assert "is the input" in refusal("build - -o text --force", stdin=text)
    # The input is missing too, so the target was tried first.
    assert "cannot write 'nowhere/index'" in refusal("build missing -o nowhere/index")
    with open("/dev/full", "w") as full:
        assert "No space left" in refusal("extract index 0 5", stdout=full)
    limited = calzone.through("prlimit", "--fsize=1024")
    assert "File too large" in limited.refusal("build text -o index")
    assert calzone("verify index") == "index: OK\n"
    assert "'\\x1b[2J'" in refusal("info", "\x1b[2J")


def test_info_and_verify(fish):
    info = calzone("info index")
    assert "backend: ssa\noptions: index=ssa samplerate=64 arity=4\ntext bytes: 30\n" in info
    assert "part bwt.lines: " in info
    flip_bit("index", -192)
    assert "checksum of its section" in refusal("verify index")


def test_stats():
    assert calzone("stats -", input="mississippi") == (
        "length: 11\nalphabet size: 4\ninverse match probability: 3.2703\n"
        "H0: 1.8231\nH0 contexts: 1\nH1: 0.7959\nH1 contexts: 4\nH2: 0.1818\nH2 contexts: 6\n"
        "H3: 0.1818\nH3 contexts: 6\nH4: 0.1818\nH4 contexts: 6\nBWT runs: 9\n")
    assert "H4: 0.0000\nH4 contexts: 0\nBWT runs: 1\n" in calzone("stats -")


def test_a_terminal_gets_progress_and_no_control_bytes_from_the_text(fish):
    assert "sorting suffixes" in calzone.on_terminal("build text -o index")
    assert calzone("build text -o index").err == ""
    assert "\n\\x1b[1mred\tfish" in calzone.on_terminal("extract index 0 99")


def test_every_command_has_help():
    for name in "build count locate extract display info verify stats validate".split():
        assert f"Usage: calzone {name}" in calzone(name, "--help")
    assert calzone("--version") == f"calzone {VERSION}\n"


def test_the_demo_runs_on_any_text():
    write("my text", prose(20_000))
    demo = Program(SOURCE / "tools/demo.sh", os.path.abspath("demo"), programs_in("bin"))
    assert "text bytes: 20000" in demo("", "my text")
    assert "calzone display" in demo()


def test_a_budget_serves_files_pipes_and_gzip():
    text = prose(1_200_000)
    write("text", text)
    write("text.gz", compressed("gzip", text))
    os.mkdir('my "tmp')
    calzone("build text -o held")
    with open("text") as file, piped(text) as pipe:
        for source in ["text", "text.gz", "-", pipe]:
            calzone("build -o streamed --memory 16M --tmpdir", 'my "tmp', source, stdin=file)
            assert read("streamed") == read("held")
            os.remove("streamed")
    assert "needs at least --memory " in refusal("build text -o index --memory 1M")
    with open("text") as file:
        assert "'absent'" in refusal("build - -o index --memory 16M --tmpdir absent", stdin=file)


def test_the_pages_read_are_shown():
    text = prose(100_000)
    write("text", text)
    calzone("build text -o index --index gn")
    assert "file bytes: " in calzone("info index")
    extracted = calzone("extract index 0 9 --pages --cache 0")
    assert (extracted, extracted.err) == (text[:10], "pages read: 1\n")
    assert "cache" in refusal("count index e --cache much")
