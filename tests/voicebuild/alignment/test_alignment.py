import shutil

import numpy as np

from unitsel.formats.segmentation import read_segmentation
from voicebuild.labelling import write_alignments


def test_known_boundaries_and_pauses_are_found(spoken_corpus, tmp_path):
    folder, truth = spoken_corpus

    written, rejected = write_alignments(folder, tmp_path, kind="lab", jobs=1)

    assert (written, rejected) == (len(truth), [])
    errors = []
    for name, phones in truth.items():
        found = read_segmentation(tmp_path / f"{name}.lab")
        assert [t.label for t in found] == [t.label for t in phones]
        errors += [abs(a.end - b.end) for a, b in zip(found, phones, strict=True)]
    assert np.mean(np.array(errors) <= 0.02) > 0.9


def test_swapped_transcripts_are_left_out_by_name(spoken_corpus, tmp_path):
    folder = shutil.copytree(spoken_corpus[0], tmp_path / "corpus")
    first, second = sorted(folder.glob("*.txt"), key=lambda path: path.stat().st_size)[20:22]
    texts = first.read_text(), second.read_text()
    first.write_text(texts[1])
    second.write_text(texts[0])

    _, rejected = write_alignments(folder, tmp_path / "out", jobs=1)

    assert {r.name for r in rejected} == {first.stem, second.stem}
    assert all("does not match" in r.reason for r in rejected)
