"""The checkout, and the build that is under test."""

import os
import random
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CALZONE_BUILD", SOURCE / "build")).resolve()
HEADERS = sorted((SOURCE / "include").rglob("*.h"))
VERSION, = re.findall(r'#define CALZONE_VERSION "(.*)"', "".join(map(Path.read_text, HEADERS)))
BACKENDS = re.findall(r"\$\(call backend,(\w+)", (SOURCE / "indexes/backends.mk").read_text())

EMULATOR = os.environ.get("CALZONE_EMULATOR", "")
# The memory of a sanitizer or an emulator counts as the program's.
IS_PLAIN = not EMULATOR and not os.environ.get("CALZONE_SANITIZE")
needs_true_peaks = pytest.mark.skipif(not IS_PLAIN, reason="the memory is not the program's alone")

CASES_PER_SAMPLE = int(os.environ.get("CALZONE_TEST_SAMPLE") or 1)


def sampled(cases):
    """Returns the cases, or a seeded one in N of them with CALZONE_TEST_SAMPLE=N."""
    cases = list(cases)
    assert cases
    chosen = random.Random(1).sample(range(len(cases)), max(1, len(cases) // CASES_PER_SAMPLE))
    return [cases[at] for at in sorted(chosen)]


def modes():
    """Returns each backend's name, followed by the names of its other modes."""
    found = []
    for backend in BACKENDS:
        code = "".join(map(Path.read_text, (SOURCE / "indexes" / backend).iterdir()))
        listed = "".join(re.findall(r"k\w*Modes(?:\[\])? = \{(.*?)\}", code, re.DOTALL))
        found += [backend, *(f"{backend} {mode}" for mode in re.findall('"(.+?)"', listed))]
    return found
