"""Code for a later processor level must not fall back to the baseline's slow helpers."""

import platform
import re

import pytest
from support.build import BUILD
from support.programs import run

HOT = re.compile(r"run_avx2|N_AVX[23]")
SOFTWARE_POPCOUNT = "__popcountdi2"


def calls_by_function(library):
    listing = run("objdump --disassemble --no-show-raw-insn", library)
    calls = {}
    for part in listing.split("\n\n"):
        if name := re.match(r"[0-9a-f]+ <(.+)>:", part):
            called = re.findall(r"\t(?:call|jmp) +[0-9a-f]+ <([^+@>]+)(?:@plt)?>", part)
            calls.setdefault(name[1], set()).update(called)
    return calls


def slow_paths(calls):
    """Yields a chain of calls for each function that hot code calls and that counts in software."""
    chains = {name: [name] for name in calls if HOT.search(name)}
    waiting = list(chains)
    for caller in waiting:
        if SOFTWARE_POPCOUNT in calls[caller]:
            yield chains[caller]
        for callee in calls[caller] & calls.keys() - chains.keys():
            if "run_portable" not in callee and "N_SCALAR" not in callee:
                chains[callee] = [*chains[caller], callee]
                waiting.append(callee)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 has levels")
def test_no_hot_loop_counts_bits_in_software():
    calls = calls_by_function(BUILD / "lib" / "libcalzone.so")
    assert sum(bool(HOT.search(name)) for name in calls) > 50
    assert not list(slow_paths(calls))
