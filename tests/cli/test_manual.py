"""The manual covers every key and option, and its links lead somewhere."""
import re

from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text() for page in PAGES)
CODE = " ".join(re.findall(r"```.*?```|`[^`\n]+`|^    [^\n]+", TEXT, re.DOTALL | re.MULTILINE))


def test_every_key_and_choice_is_in_the_manual():
    sources = "".join(path.read_text() for path in (ROOT / "src").rglob("*.c"))
    words = {word for words in re.findall(r"CASE_WORDS\(([^)]*)\)", sources)
             for word in re.findall(r'"([^"]+)"', words)}
    assert "output_every" in words
    assert words - set(re.findall(r"[\w-]+", CODE)) == set()


def test_every_option_is_in_the_manual(spindrift):
    commands = re.findall(r"^  (\w+)  ", spindrift("--help").stdout, re.MULTILINE)
    assert "run" in commands
    for command in commands:
        assert f"spindrift {command}" in CODE
        options = re.findall(r"^  (?:(-\w),)? +(--[\w-]+)", spindrift(command, "--help").stdout,
                             re.MULTILINE)
        assert options
        assert [name for letter, name in options if not letter and name not in CODE] == []


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_every_page_is_listed_in_the_readme():
    listed = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in listed] == []
