"""The demonstration: real speech is downloaded, built into a voice, spoken and compared."""

from pathlib import Path

from unitsel.files import StrPath
from unitsel.formats.transcripts import write_prompts
from unitsel.manifest import Manifest, keeping_changes
from unitsel.outputs import VOICE, Kind, guard_outputs
from voicebuild.corpus.demo import demo_corpus
from voicebuild.corpus.reading import read_corpus
from voicebuild.evaluation.report import report_files
from voicebuild.evaluation.stage import evaluate
from voicebuild.pipeline import build

SENTENCES = {
    "welcome": "Hello, and welcome to this demonstration.",
    "method": "This voice was made in a few minutes, from a small set of recordings.",
    "units": "Every sentence is put together from short pieces of real speech.",
    "question": "Would you like to hear another example?",
    "meeting": "Your next meeting is on Tuesday, in the main conference room.",
    "weather": "The weather will be warm and dry for the rest of the week.",
    "station": "Please stay on the line, and we will connect you to the station.",
    "farewell": "Thank you for listening, and have a very good day.",
}
_SENTENCE_LIST = Kind.text("the demo's sentences", f"welcome\t{SENTENCES['welcome']}")


def run_demo(output: StrPath, *, force: bool = False) -> str:
    """Do it all in one folder, with progress on standard error, and say where things are."""
    folder = Path(output)
    voice, sentences, pages = folder / "demo.voice", folder / "sentences.tsv", folder / "report"
    script = Manifest.of(sentences).vouched([(sentences, _SENTENCE_LIST)])
    guard_outputs((voice, VOICE), *script, *report_files(pages), force=force)
    folder.mkdir(parents=True, exist_ok=True)
    corpus = demo_corpus(folder)
    report = build(corpus, voice, progress=True, force=force)
    with keeping_changes(sentences) as draft:
        write_prompts(draft, SENTENCES)
    backends = ["hybrid", "parametric"]
    evaluation = evaluate(
        voice, sentences, pages, backends=backends, extras=False, progress=True, force=force
    )
    return "\n\n".join(
        [
            read_corpus(corpus).credit.strip(),
            f"Built from {len(report.used)} recordings ({report.minutes:.1f} min).",
            "\n".join(f"{system.name}: {system.meaning}." for system in evaluation.systems),
            f"The voice:  {report.voice}\n"
            f"The audio:  {evaluation.page.parent / 'audio'}\n"
            f"To listen, open {evaluation.page.resolve().as_uri()}",
        ]
    )
