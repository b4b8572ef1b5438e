"""Every page renders, its links resolve, and its examples are ones that the programs accept."""

import ast
import re
import shlex
import tomllib
from functools import cache
from importlib import import_module

import pytest

from tests.manual import PAGES, ROOT, code_blocks, command_lines, text_of, tokens_of
from unitsel.commands.dispatch import _parse
from unitsel.config import default_config
from unitsel.errors import install_command


def inline_tokens(page):
    return [child for token in tokens_of(page) for child in token.children or ()]


def links_of(page):
    """The file and the anchor of each link and image that stays within the repository."""
    for token in inline_tokens(page):
        address = token.attrs.get("href") or token.attrs.get("src")
        if address and "://" not in address:
            path, _, anchor = address.partition("#")
            yield ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


@cache
def anchors_of(page):
    """GitHub makes an anchor from a heading's letters, digits, hyphens and spaces."""
    tokens = tokens_of(page)
    headings = (tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def cell_count(row):
    return len(re.findall(r"(?<!\\)\|", row)) - 1


@pytest.mark.parametrize("page", PAGES)
def test_a_page_renders_as_it_was_meant_to(page):
    lines = text_of(page).splitlines()
    for token in tokens_of(page):
        own = lines[slice(*token.map)] if token.map else []
        if token.type == "paragraph_open":
            assert not re.search(r"(?m)^( {4}|\|)", "\n".join(own)), "a block or table became prose"
        if token.type == "table_open":
            assert len(set(map(cell_count, own))) == 1, f"uneven rows under {own[0]}"
        assert token.type != "html_block", own
    for token in inline_tokens(page):
        assert token.type != "html_inline", f"{token.content} would vanish"
        assert token.type != "text" or not re.search(r"`|\*\*|\]\(", token.content), token.content


@pytest.mark.parametrize("page", [*PAGES, "CHANGELOG.md"])
def test_links_and_anchors_resolve(page):
    for path, anchor in links_of(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors_of(path), f"{path.name}#{anchor}"


def test_the_readme_links_to_every_page():
    assert {path for path, _ in links_of("README.md")} >= {ROOT / page for page in PAGES[1:]}


@pytest.mark.parametrize("page", PAGES)
def test_examples_are_accepted(page, tmp_path):
    for language, block in code_blocks(page):
        if language == "toml":
            (tmp_path / "example.toml").write_text(block, encoding="utf-8")
            default_config().overlaid(tmp_path / "example.toml")
        elif language == "python" and page != "docs/api.md":  # That page's blocks are signatures.
            ast.parse(block)
        elif language in ("", "sh"):
            for line in command_lines(block):
                check_command(line)


def check_command(line):
    """Parse a command of ours, unless it is a synopsis with options in brackets."""
    found = re.search(r"(?:^|\$ |\| |\./run )(unitsel|voicebuild) (.*?)(?: [|<>] |$)", line)
    if found and "[--" not in line and "[-o" not in line:
        program, arguments = found[1], shlex.split(found[2], comments=True)
        _parse(program, import_module(f"{program}.commands")._SUMMARIES, arguments)


def test_extras_are_installed_in_one_way_and_exist():
    extras = tomllib.loads(text_of("pyproject.toml"))["project"]["optional-dependencies"]
    sources = [*ROOT.glob("unitsel/**/*.py"), *ROOT.glob("voicebuild/**/*.py")]
    texts = [text_of(file) for file in (*PAGES, *sources) if file != ROOT / "unitsel/errors.py"]
    commands = re.findall(r"(pip install \S*\[(.*?)\][\"']?)", "".join(texts))
    assert commands
    for command, names in commands:
        assert command == install_command(names) and set(names.split(",")) <= extras.keys()
