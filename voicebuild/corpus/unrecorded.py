"""Prompts that have no recording yet. A report gives them one line, so that they bury no fault."""

from collections.abc import Iterable

from voicebuild.corpus.records import NO_AUDIO, NO_TRANSCRIPT, Rejection

_MOST_NAMED = 3


def without_unrecorded(
    rejections: Iterable[Rejection], kept: int
) -> tuple[list[Rejection], list[str]]:
    """The rejections to list one by one, and the line, if any, that stands for the others.

    Args:
        kept: The number of recordings that were not rejected.
    """
    rejections = list(rejections)
    missing = [each for each in rejections if each.reason.startswith(NO_AUDIO)]
    if len(missing) < 2:
        return rejections, []
    others = [each for each in rejections if not each.reason.startswith(NO_AUDIO)]
    recorded = kept + sum(each.reason != NO_TRANSCRIPT for each in others)
    names = [each.name for each in missing[:_MOST_NAMED]]
    names[0] += missing[0].reason.removeprefix(NO_AUDIO)  # This says where its text is.
    more = f" and {len(missing) - len(names)} more" if len(missing) > len(names) else ""
    share = f"{recorded} of {recorded + len(missing)} recorded"
    return others, [f"{share}; {NO_AUDIO} for {', '.join(names)}{more}"]
