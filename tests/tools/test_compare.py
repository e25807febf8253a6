"""The command that measures every mode on a user's text."""

import json
import re

import pytest
from support.build import modes
from support.files import read_text, write
from support.programs import calzone, faulty_calzone, refusal
from support.texts import prose


def test_compare_measures_every_mode_and_draws_them():
    write("text", prose(30_000))
    table = calzone("compare text --queries 50 --plot plot.svg")
    assert len(table.lines) == len(modes()) + 6
    assert "All answers agree" in table
    assert read_text("plot.svg").count("<circle") == 3 * len(modes())
    alone = calzone("compare - --index sa --queries 9", input="a\n")
    assert len(re.findall(r"(?m)^sa .*\*.*\*.*\*", alone)) == 1


def test_a_sweep_marks_what_nothing_beats():
    write("text", prose(100_000))
    sweep = calzone("compare text --index af --samplerates 2,0 --samplerates 500 --queries 50",
                    "--json")
    _, counting, sparse = map(json.loads, sweep.lines)
    # The smallest index that answers a query is never beaten at it.
    assert (counting["locate_ns"], counting["extract_ns"]) == (None, None)
    assert counting["unbeaten"] == ["count"]
    assert sparse["index"] == "af samplerate=500"
    assert sparse["unbeaten"][-2:] == ["locate", "extract"]


@pytest.mark.parametrize("fault", ["count", "extract", "position", "twice", "lost"])
def test_compare_reports_a_wrong_answer(fault):
    # Patterns are no longer than the text, and the fault in counting needs 7 bytes.
    write("text", prose(7 if fault == "count" else 20_000))
    assert "WRONG" in faulty_calzone("compare text --index wrong --queries 999",
                                     env={"FAULT": fault}, status=1)


def test_compare_refuses_bad_arguments():
    write("text", prose(1000))
    assert "would overwrite the text" in refusal("compare text --plot ./text")
    assert "cannot write" in refusal("compare text --plot absent/plot.svg")
    assert "--samplerates" in refusal("compare text --samplerates 4,,8")
    assert "empty" in refusal("compare /dev/null")
