"""The ``voicebuild`` command: one module for each subcommand.

Build a voice for `unitsel` from one speaker's recordings and transcripts, and
then judge and mend it. `voicebuild COMMAND --help` describes each command.

Examples:
  voicebuild demo
  voicebuild record recordings/
  voicebuild check recordings/
  voicebuild build recordings/ -o my.voice --hold-out 20
  voicebuild evaluate my.voice -o report/
"""

from collections.abc import Sequence

from unitsel.commands import run_program

_SUMMARIES = {
    "demo": "Download a small corpus, build a voice from it and speak.",
    "fetch": "Download a public corpus.",
    "record": "Record your own voice in a browser, and build it.",
    "check": "Report what is wrong with a corpus, without building.",
    "subset": "Pick the utterances, or the script, with the best coverage.",
    "segment": "Cut long recordings into the sentences that were read as written.",
    "align": "Find the words and phones in a corpus's recordings.",
    "build": "Build a voice from recordings and transcripts.",
    "adapt": "Make a voice for a new speaker from a few minutes of speech.",
    "interpolate": "Make a parametric voice between two others.",
    "prior": "Train the models that small voices of a language start from.",
    "tune": "Fit a voice's cost weights to its own corpus.",
    "ban": "Take a unit or a recording out of a voice, or put it back.",
    "upgrade": "Bring a voice of an earlier release to the current format.",
    "evaluate": "Compare systems on a test set.",
    "listen": "Make a listening test, or analyse its answers.",
    "export": "Write a voice's models as an .htsvoice file.",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand and return its exit status."""
    return run_program("voicebuild", _SUMMARIES, argv)
