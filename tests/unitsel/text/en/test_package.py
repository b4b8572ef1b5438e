"""The dictionary's package may be installed under any path."""

import shutil
import subprocess

from tests.processes import python
from unitsel.text.en.package import data_file

# As on Windows, where crfsuite cannot open a path with such letters.
PROGRAM = """
import pycrfsuite
pycrfsuite.Tagger = type("Tagger", (pycrfsuite.Tagger,), {"open": None})
from unitsel.text.en import dictionary, package
from unitsel.text.en.homographs.tagger import tag
print("100%" in str(package.data_file("")), tag(["I", "read", "books"])[0])
print(dictionary.lookup("moon")[0].phones)
"""


def test_its_files_open_under_a_name_that_is_not_ascii(tmp_path):
    folder = tmp_path / "Zoë 100%"
    shutil.copytree(
        data_file(""), folder / "gruut_lang_en", ignore=shutil.ignore_patterns("espeak")
    )

    output = subprocess.check_output(python("-c", PROGRAM), cwd=folder, text=True)

    assert output.split() == ["True", "PRP", "m", "uw1", "n"]
