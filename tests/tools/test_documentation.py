"""The manual against the product.

tests/packaging runs its C examples, and python/tests those for Python and clusters.
"""

import os
import re

import pytest
from support.build import IS_PLAIN, SOURCE
from support.files import as_lines, read_text, write
from support.manual import PAGES, examples_in
from support.programs import calzone, on_path, run

MAN_PAGE = (SOURCE / "docs/calzone.1.in").read_text().replace(r"\-", "-")


def shell_examples():
    blocks = [examples_in(page, "sh") for page in PAGES]
    blocks += re.findall(r"(?ms)^\.EX\n(.*?)^\.EE", MAN_PAGE)
    return [line for line in "".join(blocks).splitlines() if not line.startswith(".")]


def test_every_example_of_the_command_is_in_the_transcript():
    """tests/released runs the transcript, and compares the output."""
    examples = [line for line in shell_examples() if line.startswith("calzone ")]
    pinned = read_text(SOURCE / "tests/released/transcript.txt").split("\n")
    assert len(examples) >= 15
    assert [line for line in examples if f"$ {line}" not in pinned] == []


@pytest.mark.skipif(not IS_PLAIN, reason="it runs nothing of the build")
def test_every_other_example_names_targets_that_exist():
    """Running them would run this suite, or the benchmark."""
    examples = [line.removeprefix("sudo ") for line in shell_examples()
                if not line.startswith("calzone ")]
    examples += sorted({line for page in PAGES
                        for line in re.findall("`(make [^`\n]+)`", page.read_text())})
    assert [line for line in examples if not line.startswith("make ")] == []
    dry_make = 'make() { command make -n -C "$SOURCE" BUILD="$PWD/build" flags_of= libs_of= "$@"; }'
    write("script", as_lines([dry_make, *(f"{{ {line}\n}} || exit" for line in examples)]))
    assert "calzone-bench" in run("bash script", env={"SOURCE": str(SOURCE)})


def test_the_man_page_and_the_manual_have_every_command_and_option():
    page = re.sub(r"\\f.", "", MAN_PAGE + calzone("--roff").replace(r"\-", "-"))
    table = (SOURCE / "docs/command.md").read_text()
    commands = re.findall(r"(?m)^  ([a-z]+) ", calzone("--help").split("Subcommands")[1])
    assert {"build", "grep", "validate"} <= set(commands)
    for command in commands:
        assert re.search(rf"(?m)^\.SS \\&calzone {command} ", page), command
        assert f"\n| `{command} " in table
        options = set(re.findall("--[a-z][a-z0-9-]*", calzone(command, "--help")))
        assert options and options - set(re.findall("--[a-z][a-z0-9-]*", page)) == set()


def anchors_in(page):
    return [re.sub("[`=,:]", "", heading).replace(" ", "-").lower()
            for heading in re.findall("(?m)^#+ (.*)", page.read_text())]


def test_every_link_leads_to_a_page_of_the_manual_and_its_heading():
    links = [(page, link) for page in PAGES
             for link in re.findall(r"\]\(([^)]+)", page.read_text())]
    assert len(links) > 50
    broken = []
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = (page.parent / path).resolve() if path else page
        if not (target.exists() and target.is_relative_to(SOURCE / "docs")
                and (not anchor or anchor in anchors_in(target))):
            broken.append(f"{page.relative_to(SOURCE)}: {link}")
    assert broken == []


def test_the_settings_for_vim_lead_to_the_column_of_a_match():
    write("settings", examples_in("docs/source-trees.md", "vim"))
    write("linux/a.c", "one\nsee jobs\n")
    calzone("build linux -o linux.code --preset code")
    run("vim -Nu settings -i NONE -es", "-c", "grep jobs",
        "-c", 'call writefile([join([@%, line("."), col(".")])], "at")', "-c", "q", env=on_path())
    assert read_text("at") == "linux/a.c 2 5\n"


def test_no_page_has_an_example_that_the_tests_miss():
    languages = {os.path.relpath(page, SOURCE): sorted(found) for page in PAGES
                 if (found := re.findall("(?m)^```(?!sh$)(.+)", page.read_text()))}
    assert languages == {
        "README.md": ["c", "python"], "docs/clusters.md": ["bash", "bash", "python"],
        "docs/library.md": ["c", "cmake"], "docs/python.md": ["python", "python"],
        "docs/shards.md": ["c"], "docs/source-trees.md": ["vim"]}
