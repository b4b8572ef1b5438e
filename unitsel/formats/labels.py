"""HTS full-context labels: the fields of a context, in the format of the English demo."""

import re
from functools import cache

from unitsel.text.contexts import Context

TEMPLATE = (
    "{}^{}-{}+{}={}@{}_{}/A:{}_{}_{}/B:{}-{}-{}@{}-{}&{}-{}#{}-{}${}-{}!{}-{};{}-{}|{}/C:{}+{}+{}"
    "/D:{}_{}/E:{}+{}@{}+{}&{}+{}#{}+{}/F:{}_{}/G:{}_{}/H:{}={}@{}={}|{}/I:{}={}/J:{}+{}-{}"
)
_LONGEST_LABEL = 1000


def format_label(context: Context) -> str:
    """A context as a label."""
    return TEMPLATE.format(*context)


def parse_label(label: str) -> Context | None:
    """A label's context, or None if it is not in this format. A state number is ignored."""
    found = _pattern().fullmatch(label) if len(label) <= _LONGEST_LABEL else None
    return found.groups() if found else None


@cache
def _pattern() -> re.Pattern[str]:
    """Each field runs up to the delimiter that follows it."""
    ends = TEMPLATE.split("{}")[1:-1]
    fields = (rf"([^\s{re.escape(end[0])}]+){re.escape(end)}" for end in ends)
    return re.compile("".join(fields) + r"([^\s\[]+)(?:\[\d+\])?")
