"""The fixtures that every test of tests/ and python/tests uses."""

import os
import re
import shutil

import pytest

OF_THE_CALLING_MAKE = ["MAKEFLAGS", "MAKELEVEL", "MFLAGS", "SUITE", "SKIP"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Runs the test in an empty folder, away from the user's settings and the calling make."""
    for name in ["work", "home"]:
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for name in list(os.environ):
        if name.startswith(("GIT_", "XDG_")) or name in OF_THE_CALLING_MAKE:
            monkeypatch.delenv(name)
    settings = dict(HOME=str(tmp_path / "home"), LC_ALL="C.UTF-8", GIT_CONFIG_NOSYSTEM="1")
    for role in ["AUTHOR", "COMMITTER"]:
        settings |= {f"GIT_{role}_NAME": "test", f"GIT_{role}_EMAIL": "test@example.invalid"}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    yield
    shutil.rmtree(tmp_path)


@pytest.fixture(autouse=True)
def recorded_time(request):
    """Appends the processor time of the test and its programs to $CALZONE_TEST_TIMES."""
    start = sum(os.times()[:4])
    yield
    if path := os.environ.get("CALZONE_TEST_TIMES"):
        with open(path, "a") as log:
            print(f"{sum(os.times()[:4]) - start:.2f} {request.node.nodeid}", file=log)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """Escapes the bytes of a failure's report that are not UTF-8, which xdist cannot send."""
    report = (yield).get_result()
    if report.failed and re.search("[\\ud800-\\udfff]", report.longreprtext):
        report.longrepr = report.longreprtext.encode(errors="backslashreplace").decode()
