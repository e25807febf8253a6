"""Endless input is refused at its limit of 1 GiB."""

import pytest
from support.programs import calzone, piped


@pytest.mark.parametrize("words, start, line_end", [
    ("count index --patterns -", "", ""),
    ("count index --reads -", ">read\n", "\n"),
    ("count index --reads -", "@read\n", ""),
    ("spans index --min-length 9 --whole --query-file -", "", ""),
    ("build --jsonl - -o out", '{"text":"', ""),
    ("build --files-from - -o out", "", "")])
def test_endless_input_is_refused(words, start, line_end):
    calzone("build - -o index", input="ACGT\n")
    with piped(start, then_forever="A" * 4000 + line_end) as bases:
        assert "longer than 1G" in calzone.within(mebibytes=4096).refusal(words, stdin=bases)
