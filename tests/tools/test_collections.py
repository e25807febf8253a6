"""The scripts that fetch or make the benchmark's texts."""

import http.server
import os
import threading

import pytest
from support.build import SOURCE
from support.files import files_in, read, write, write_all
from support.programs import Program, compressed
from support.texts import numbers


@pytest.fixture
def server():
    """Serves the scratch folder on the loopback address, and yields its URL."""
    with http.server.HTTPServer(("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler) as serving:
        threading.Thread(target=serving.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{serving.server_port}"
        serving.shutdown()


def test_pizza_chili_texts_are_fetched_whole_or_not_at_all(server, monkeypatch):
    write_all({"texts/dna/dna.50MB.gz": compressed("gzip", "ACGT\n"),
               "texts/nlang/english.gz": compressed("gzip", "words\n"),
               "texts/code/sources.gz": compressed("gzip", numbers(9999))[:99]})
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("PIZZA_CHILI_URL", server)
    fetch = Program(SOURCE / "collections/pizzachili.sh", "got")
    assert fetch("dna.50MB english") == ""
    assert (read("got/dna.50MB"), read("got/english")) == (b"ACGT\n", b"words\n")
    assert "could not get" in fetch.refusal("sources")
    assert "could not get" in fetch.refusal("proteins")
    assert "'poems'" in fetch.refusal("poems")
    assert files_in("got") == ["dna.50MB", "english"]


def test_the_repetitive_text_is_versions_of_english():
    write("english", numbers(200_000))
    Program(SOURCE / "collections/debian.sh")(". repetitive")
    assert os.path.getsize("repetitive") == 100 << 20
    with open("repetitive", "rb") as text:
        first, second = text.read(1 << 20), text.read(1 << 20)
    assert first == read("english")[:1 << 20]
    assert 800 < sum(one != other for one, other in zip(first, second)) <= 1048
