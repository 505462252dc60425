"""Puts measured figures into the manual."""

from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def write_into(page, text, place="figures"):
    """Replaces what stands between the two comments that name the place."""
    begin, end = f"<!-- {place} -->", f"<!-- end of {place} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        raise SystemExit(f"{page} has no place between {begin} and {end}")
    page.write_text(f"{before}{begin}\n\n{text}\n\n{end}{after}", encoding="utf-8")
