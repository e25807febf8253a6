"""The command that checks indexes against a scan of the text."""

import pytest
from support.build import CASES_PER_SAMPLE, modes
from support.files import write
from support.programs import calzone, faulty_calzone, on_path, refusal, run
from support.texts import prose, random_bytes

AWKWARD_NAME = "it's a\ttext"
VALIDATE_BOTH = "validate --index sa --index wrong --seed 5 --options samplerate=4"


@pytest.mark.parametrize("make_text", [
    bytes, lambda: random_bytes(5000), lambda: prose(50_000 if CASES_PER_SAMPLE > 1 else 1_100_000)
], ids=["empty", "bytes", "prose"])
def test_every_mode_passes_on_small_and_large_texts(make_text):
    write("text", make_text())
    assert sorted(calzone("validate text --queries 40").lines) == sorted(
        f"{mode}: OK on 40 queries" for mode in modes())


def test_one_backend_is_chosen():
    assert calzone("validate - --index sa --options samplerate=0", input=prose(999)) == (
        "sa: OK on 1000 queries\n")
    assert "'btree'" in refusal("validate - --index btree", input="text")


def test_the_faulty_backend_passes_without_a_fault():
    write(AWKWARD_NAME, prose(20_000))
    assert "wrong: OK" in faulty_calzone(VALIDATE_BOTH, AWKWARD_NAME, env={"FAULT": ""})


@pytest.mark.parametrize("fault, symptom", [
    ("count", "count gives"), ("batch", "count in a batch gives 1"), ("position", "no match"),
    ("twice", "twice"), ("lost", "positions where"), ("extract", "extract of ["),
    ("display", "display with")])
def test_each_fault_is_caught_and_its_command_repeats_it(fault, symptom, monkeypatch):
    write(AWKWARD_NAME, prose(20_000))
    monkeypatch.setenv("FAULT", fault)
    caught = faulty_calzone(VALIDATE_BOTH, AWKWARD_NAME, status=1)
    assert "sa: OK on 1000 queries\nwrong: WRONG on query " in caught
    assert symptom in caught
    # The command is printed for the user to paste into a shell.
    again = run("bash -c", caught.split("repeat with: ")[1], env=on_path("tests"), status=1)
    assert again != "" and caught.endswith(again)
