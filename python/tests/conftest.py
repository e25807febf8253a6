import os
import random
import subprocess

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def prose(seed, words):
    choose = random.Random(seed).choice
    return "".join(choose(["the", "cat", "café", "sat", "on", "a", "mat", f"word{seed}"])
                   + choose("   \n") for _ in range(words)).encode()


def scan(text, pattern):
    return [at for at in range(len(text)) if text.startswith(pattern, at)]


def command(*words):
    program = os.path.join(os.environ["CALZONE_BUILD"], "bin", "calzone")
    return subprocess.run([program, *words], check=True, stdout=subprocess.PIPE).stdout
