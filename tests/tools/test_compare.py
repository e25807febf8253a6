"""The command that measures every mode on a user's text."""

import json
import os
import re
import signal
import subprocess

import pytest
from support.build import BUILD, modes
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


def compared(*flags):
    return [json.loads(line) for line in calzone(f"compare text --json {' '.join(flags)}").lines]


def test_a_star_needs_a_difference_beyond_the_spread():
    write("text", prose(50_000))
    rows = compared("--index ssa --index af --samplerates 30,32,34,36,38,40 --queries 200")
    for query in "count", "locate", "extract":
        spread = f"{query}_spread_ns"
        for row in rows:
            assert row[spread][0] <= row[f"{query}_ns"] <= row[spread][1]
            smaller = [other[spread][0] for other in rows if other["bytes"] < row["bytes"]]
            if query in row["unbeaten"]:
                assert all(row[spread][1] <= fastest for fastest in smaller)
        assert any(query in row["unbeaten"] for row in rows)


def test_a_sweep_draws_curves_and_measures_once_what_ignores_the_rate(monkeypatch):
    write("text", prose(30_000))
    os.mkdir("scratch")
    monkeypatch.setenv("TMPDIR", "scratch")
    rows = compared("--index sa --index af --index gn --samplerates 8,64,8,512 --queries 20",
                    "--plot plot.svg")
    assert [row["index"] for row in rows] == [
        "sa", "af samplerate=8", "af samplerate=64", "af samplerate=512", "gn"]
    plot = read_text("plot.svg")
    for label in "sa", "af", "gn", "8", "64", "512":
        assert plot.count(f'">{label}</text>') == 3
    # Two segments of af in each panel
    assert len(re.findall(r'L[\d. ]+" stroke="#d55e00"', plot)) == 6
    assert os.listdir("scratch") == []


def test_compare_leaves_no_file_when_it_is_stopped():
    def holds_an_index():
        try:
            return any(entry.stat().st_size > 0 for entry in list(os.scandir("scratch")))
        except FileNotFoundError:
            return False

    write("text", prose(1_000_000))
    os.mkdir("scratch")
    command = [BUILD / "bin/calzone", *"compare text --queries 1".split(), *["--index=sa"] * 9]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": "scratch"}, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, start_new_session=True) as process:
        while process.poll() is None and not holds_an_index():
            pass
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGTERM)
        # The pipes close when the children have ended too.
        process.communicate()
    assert process.returncode in (0, -signal.SIGTERM)
    assert os.listdir("scratch") == []


@pytest.mark.parametrize("mode", ["dyn", "gn"])
def test_the_size_is_the_larger_of_memory_and_file(mode):
    write("text", prose(300_000))
    calzone(f"build text -o index --index {mode}")
    memory = int(re.search(r"(?m)^index bytes\D+(\d+)", calzone("info index"))[1])
    [row] = compared(f"--index {mode} --queries 5")
    assert row["bytes"] == pytest.approx(max(memory, os.path.getsize("index")), rel=0.1)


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
    assert "cannot create a temporary file in 'absent'" in calzone(
        "compare text --index sa", env={"TMPDIR": "absent"}, status=2).err
    assert "empty" in refusal("compare /dev/null")
