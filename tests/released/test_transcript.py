"""transcript.txt has commands, each after "$ ", with the output and the status that a release gave.

Commands may be added to it, and a JSON object may gain keys. Nothing else may change.
"""

from support.build import SOURCE
from support.files import read_text
from support.programs import on_path, run


def test_released_commands_print_what_they_did():
    transcript = read_text(SOURCE / "tests/released/transcript.txt")
    commands = [line[2:] for line in transcript.split("\n") if line.startswith("$ ")]
    assert len(commands) > 50
    printed = ""
    for command in commands:
        output = run("bash -o pipefail -c", command, env=on_path(), status=(0, 1, 2))
        printed += f"$ {command}\n{output}" + (f"status {output.status}\n" if output.status else "")
    assert printed == transcript
