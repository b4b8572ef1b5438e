"""Parts of speech, by the conditional random field that comes with the dictionary."""

from base64 import b64encode
from functools import cache
from string import punctuation
from threading import Lock

from pycrfsuite import Tagger

from unitsel.text.en.package import data_file

_LOCK = Lock()  # A tagger holds the sentence that it is working on.


def tag(tokens: list[str]) -> list[str]:
    """The Penn Treebank tag of each word or punctuation mark."""
    features = [_features(tokens, index) for index in range(len(tokens))]
    with _LOCK:
        return _tagger().tag(features)


@cache
def _tagger() -> Tagger:
    tagger = Tagger()
    tagger.open_inmemory(_model())  # On Windows, crfsuite itself opens only ASCII paths.
    return tagger


@cache
def _model() -> bytes:
    """The tagger points into these bytes without holding them, so the cache must."""
    return data_file("pos/model.crf").read_bytes()


def _features(tokens: list[str], index: int) -> dict[str, float]:
    """The features that the model was trained with."""
    features = {"BOS": float(index == 0), "EOS": float(index == len(tokens) - 1)}
    for at in range(max(0, index - 2), min(len(tokens), index + 3)):
        prefix, word = f"{at - index:+}:" if at != index else "", tokens[at]
        facts = {
            "bias": 1.0,
            f"word:{b64encode(word.encode()).decode()}": 1.0,
            "len(word)": float(len(word)),
            "word.ispunctuation": float(word in punctuation),
            **{f"word[:{size}]:{word[:size]}": 1.0 for size in (2, 3)},
            **{f"word[-{size}:]:{word[-size:]}": 1.0 for size in (2, 3)},
        }
        features.update((prefix + name, value) for name, value in facts.items())
    return features
