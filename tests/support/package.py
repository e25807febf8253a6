"""What the tests of the Python package share."""

import random

from support.programs import calzone


def prose(seed, words):
    choose = random.Random(seed).choice
    return "".join(choose(["the", "cat", "café", "sat", "on", "a", "mat", f"word{seed}"])
                   + choose("   \n") for _ in range(words)).encode()


def command(*words, **options):
    return calzone("", *words, **options).bytes
