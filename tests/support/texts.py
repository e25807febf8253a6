"""Seeded texts, and the answers that a plain scan gives."""

import random

ALL_BYTES = bytes(range(256))


def random_text(alphabet, length, seed=1):
    return "".join(random.Random(seed).choices(alphabet, k=length))


def random_bytes(length):
    return random.Random(1).randbytes(length)


def repeated(period, length):
    return (period * (length // len(period) + 1))[:length]


def numbers(last):
    """Returns the lines 1 to `last`."""
    return "".join(f"{number}\n" for number in range(1, last + 1))


def prose(length, seed=1):
    """Returns words of a skewed vocabulary, in lines."""
    choices = random.Random(seed).choices
    letters = "eeeeetttaaaoooiinnsshhrrdlcumwfgypbvkjxqzTA.,"
    words = ["".join(choices(letters, k=size)) + end for size, end
             in zip(choices(range(1, 10), k=2000), choices(" " * 9 + "\n", k=2000))]
    weights = [1 / (rank + 20) for rank in range(len(words))]
    text = ""
    while len(text) < length:
        text += "".join(choices(words, weights, k=length // 5 + 1))
    return text[:length]


def genome(length):
    """Returns ACGT, with a rare newline and rare runs of N."""
    bases = list(random_text("ACGT", length))
    generator = random.Random(length)
    at = 0
    while (at := at + generator.randrange(2000)) + 4 < length:
        rare = "NNN" if generator.randrange(8) == 0 else "\n"
        bases[at:at + len(rare)] = rare
    return "".join(bases)


def other_strand(bases):
    return bases[::-1].translate(str.maketrans("ACGTacgt", "TGCAtgca"))


def scan(text, pattern):
    return [at for at in range(len(text)) if text.startswith(pattern, at)]
