import re
from importlib import metadata

import pytest
from packaging.requirements import Requirement

import unitsel
from tests.manual import text_of


def test_the_package_the_metadata_and_the_changelog_have_one_version():
    latest = re.search(r"(?m)^## (\S+)", text_of("CHANGELOG.md"))[1]
    assert unitsel.__version__ == metadata.version("unitsel") == latest


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("linux", "armv7l", False),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
    ],
)
def test_the_demos_decoder_needs_no_extra_where_it_has_a_wheel(system, machine, has_wheel):
    markers = [r.marker for r in map(Requirement, metadata.requires("unitsel")) if r.name == "g722"]
    place = {"sys_platform": system, "platform_machine": machine, "python_version": "3.12"}
    assert any(marker.evaluate(place | {"extra": ""}) for marker in markers) == has_wheel
