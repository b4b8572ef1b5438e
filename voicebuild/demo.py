"""The demonstration: real speech is downloaded, built into a voice, spoken and compared."""

from pathlib import Path

from unitsel.files import StrPath
from voicebuild.corpus.demo import demo_corpus
from voicebuild.corpus.reading import read_corpus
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


def run_demo(output: StrPath) -> str:
    """Do it all in one folder, with progress on standard error, and say where things are."""
    folder = Path(output)
    folder.mkdir(parents=True, exist_ok=True)
    corpus = demo_corpus(folder)
    report = build(corpus, folder / "demo.voice", progress=True)
    sentences = folder / "sentences.tsv"
    lines = (f"{name}\t{text}\n" for name, text in SENTENCES.items())
    sentences.write_text("".join(lines), encoding="utf-8")
    backends = ["hybrid", "parametric"]
    evaluation = evaluate(
        report.voice, sentences, folder / "report", backends=backends, extras=False, progress=True
    )
    return "\n\n".join(
        [
            read_corpus(corpus).credit.strip(),
            f"Built from {len(report.used)} recordings ({report.minutes:.1f} min).",
            evaluation.table(),
            f"The voice:  {report.voice}\n"
            f"The audio:  {evaluation.page.parent / 'audio'}\n"
            f"To listen, open {evaluation.page.resolve().as_uri()}",
        ]
    )
