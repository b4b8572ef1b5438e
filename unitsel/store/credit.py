"""The notices that must travel with a voice."""

from unitsel.resources import resource_folder


def with_notices(credit: str, language: str) -> str:
    """A corpus's credit, followed once by the notice of the dictionary that a voice embeds."""
    if language.lower().replace("_", "-").partition("-")[0] != "en":
        return credit
    licence = (resource_folder("licenses") / "CMUdict.txt").read_text(encoding="utf-8").strip()
    others = credit.replace(f"\n\n{licence}", "").replace(licence, "").strip("\n")
    return f"{others}\n\n{licence}" if others else licence
