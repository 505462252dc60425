import re

import pytest

import core
from tests.manual import DOCS

PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]


def test_the_scripts_of_the_manual_run():
    names = {}
    for script in re.findall(
        r"```python\n(.*?)```", (DOCS / "scripting.md").read_text("utf-8"), re.S
    ):
        exec(script, names)
    assert names["peak"] == pytest.approx(1.856, rel=2e-3)  # Lee, Manuel and Rossow
    assert names["stable_part"].status == "stopped"
    assert names["wider"].critical_points[0].factor == pytest.approx(2 * 1.856, rel=2e-3)


def test_the_public_interface_is_the_documented_one():
    text = (DOCS / "scripting.md").read_text("utf-8")
    for name in core.__all__:
        assert getattr(core, name).__name__ == name
        assert re.search(f"`{name}[`(]", text)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
