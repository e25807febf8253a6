"""Each shell completes commands and options."""

from support.files import write
from support.programs import calzone, refusal, run


def test_bash():
    write("script", calzone("completion bash"))
    complete = ('source ./script; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1));'
                ' _calzone; echo "${COMPREPLY[@]}"')
    assert run("bash -ec", complete, "bash", "calzone", "upd") == "update\n"
    assert run("bash -ec", complete, "bash", "calzone", "grep", "index", "--vim") == "--vimgrep\n"


def test_fish():
    write("script", calzone("completion fish"))
    for typed, expected in [("over", "overlap"), ("build --skip", "--skip-binary")]:
        offered = run("fish -c", f"source script; complete -C 'calzone {typed}'")
        assert offered.column(0) == [expected]


def test_zsh():
    write("script", calzone("completion zsh"))
    printed = run("zsh -fc", "compdef() { echo $*; }; _arguments() { print -l -- $*; };"
                  " source ./script; words=(calzone grep -); CURRENT=3; _calzone")
    assert printed.lines[0] == "_calzone calzone"
    assert sum(line.startswith("*--exclude-dir=[") for line in printed.lines) == 1


def test_another_shell_is_refused():
    assert "bash, zsh or fish" in refusal("completion csh")
