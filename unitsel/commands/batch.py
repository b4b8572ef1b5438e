"""``unitsel batch``."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from unitsel.commands import options
from unitsel.commands.dispatch import describe
from unitsel.errors import InputError
from unitsel.formats.transcripts import BadLine, Prompt, output_path, read_prompts
from unitsel.voice import Voice


class _Spoken(NamedTuple):
    seconds: float
    fallbacks: int


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("testset", help="id<TAB>text lines, a Festvox prompt list or plain lines")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="gets <id>.wav")
    options.add_speaking(parser)
    options.add_timings(parser)
    parser.add_argument("--jobs", type=options.positive, default=1, help="processes; default: 1")


def run(args: Namespace) -> int:
    prompts, bad = read_prompts(args.testset)
    if not prompts and not bad:
        raise InputError(f"{args.testset}: no sentences")
    voice = options.open_voice(args)
    voice.synthesize("", **options.speaking_options(args))  # A bad option is no fault of a line.
    Path(args.output).mkdir(parents=True, exist_ok=True)
    results = (
        _speak_all(voice, args, prompts) if args.jobs == 1 else list(_in_parallel(args, prompts))
    )
    spoken = [result for result in results if isinstance(result, _Spoken)]
    bad += [result for result in results if isinstance(result, BadLine)]
    for line in sorted(bad, key=lambda line: line.line):
        print(f"unitsel: {args.testset}:{line.line}: {line.reason}", file=sys.stderr)
    print(
        f"Spoke {len(spoken)} of {len(spoken) + len(bad)} sentences into {args.output}: "
        f"{sum(s.seconds for s in spoken):.1f} s, {sum(s.fallbacks for s in spoken)} fallbacks"
    )
    return 1 if bad else 0


def _in_parallel(args: Namespace, prompts: Sequence[Prompt]) -> Iterator[_Spoken | BadLine]:
    import loky

    jobs = max(1, min(args.jobs, len(prompts)))
    with loky.ProcessPoolExecutor(jobs) as pool:
        shares = [prompts[job::jobs] for job in range(jobs)]
        for results in pool.map(partial(_speak_share, args), shares):
            yield from results


def _speak_share(args: Namespace, prompts: Sequence[Prompt]) -> list[_Spoken | BadLine]:
    with options.open_voice(args) as voice:
        return _speak_all(voice, args, prompts)


def _speak_all(voice: Voice, args: Namespace, prompts: Sequence[Prompt]) -> list[_Spoken | BadLine]:
    results: list[_Spoken | BadLine] = []
    for prompt in prompts:
        try:
            results.append(_speak(voice, args, prompt))
        except (InputError, OSError) as error:
            results.append(BadLine(prompt.line, describe(error)))
    return results


def _speak(voice: Voice, args: Namespace, prompt: Prompt) -> _Spoken:
    path = output_path(args.output, prompt.name, ".wav")
    speech = voice.synthesize(prompt.text, **options.speaking_options(args))
    speech.save(path)
    if args.timings:
        from unitsel.formats.timings import SUFFIXES, write_timings

        write_timings(
            path.with_suffix(SUFFIXES[args.timings]), args.timings, speech, speech.duration
        )
    return _Spoken(speech.duration, len(speech.fallbacks))
