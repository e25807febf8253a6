"""The pages of the manual, and their examples."""

import re

from support.build import SOURCE

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]


def examples_in(page, language):
    """Returns the page's blocks of code in that language, joined."""
    return "".join(re.findall(f"(?ms)^```{language}\n(.*?)^```$", (SOURCE / page).read_text()))
