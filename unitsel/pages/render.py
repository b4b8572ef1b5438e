"""Filling in a page's template. Every value is escaped, so users' text stays text."""

import base64
from pathlib import Path

import jinja2

from unitsel import __version__
from unitsel.files import StrPath, replacing
from unitsel.outputs import MARK


def write_page(path: StrPath, template: Path, **values: object) -> None:
    """Render a template into a file."""
    page = render_page(template, **values)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def render_page(template: Path, **values: object) -> str:
    """Render a template, which can use the files beside it and those of this package."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([template.parent, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template.name).render(values, version=__version__, mark=MARK)


def data_url(data: bytes, media_type: str) -> str:
    """An address that holds a whole file."""
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"
