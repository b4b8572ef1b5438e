"""The notices that must travel with a voice."""

from collections.abc import Iterable

from unitsel.resources import resource_folder


def with_notices(credit: str, language: str) -> str:
    """A corpus's credit, followed once by the notice of the dictionary that a voice embeds."""
    if language.lower().replace("_", "-").partition("-")[0] != "en":
        return credit
    others = corpus_credit(credit)
    return f"{others}\n\n{_dictionary_notice()}" if others else _dictionary_notice()


def joint_credit(credits: Iterable[str]) -> str:
    """The notices of all that went into a voice, each once."""
    return "\n\n".join(dict.fromkeys(filter(None, credits)))


def corpus_credit(credit: str) -> str:
    """The part of a voice's credit that is due for its recordings."""
    notice = _dictionary_notice()
    return credit.replace(f"\n\n{notice}", "").replace(notice, "").strip("\n")


def _dictionary_notice() -> str:
    return (resource_folder("licenses") / "CMUdict.txt").read_text(encoding="utf-8").strip()
