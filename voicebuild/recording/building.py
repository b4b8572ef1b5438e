"""Running ``voicebuild build`` for the page. In its own process it can be watched and stopped."""

import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

STAGES = ("Checking", "Analysing", "Aligning", "Training", "Writing")


class Status(NamedTuple):
    """How the latest build stands.

    Attributes:
        state: ``none``, ``running``, ``done`` or ``failed``.
        stage: The number of the stage that is running, from 1, or 0 before the first.
        report: What the command printed at its end, or why it failed.
    """

    state: str = "none"
    stage: int = 0
    report: str = ""


class Builder:
    """Builds one voice from one corpus, as often as it is asked to."""

    def __init__(self, corpus: Path, voice: Path, options: Sequence[str] = ()) -> None:
        self.voice, self.status = voice.absolute(), Status()
        # With -P, no file in the working folder can take the place of a module.
        program = [sys.executable, "-P", "-m", "voicebuild", "build"]
        self._command = [*program, str(corpus.absolute()), "-o", str(self.voice), *options]
        self._process: subprocess.Popen[str] | None = None

    def start(self) -> None:
        """Start a build, unless one is running."""
        if self.status.state == "running":
            return
        self._process = subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self.status = Status("running")
        threading.Thread(target=self._watch, args=[self._process], daemon=True).start()

    def close(self) -> None:
        """Stop any build. The next one resumes it."""
        if self._process is not None:
            self._process.terminate()
            self._process.wait()

    def _watch(self, process: subprocess.Popen[str]) -> None:
        lines: list[str] = []
        with process:
            for line in process.stdout or ():
                if line.endswith(" ...\n") and (title := line.split()[0]) in STAGES:
                    self.status = Status("running", STAGES.index(title) + 1)
                elif not line.startswith("  done in "):
                    lines.append(line)
        if process.returncode == 0:
            self.status = Status("done", len(STAGES), "".join(dict.fromkeys(lines)))
        elif process.returncode == 1 and lines:
            self.status = Status("failed", report=lines[-1].removeprefix("voicebuild: ").strip())
        else:
            self.status = Status("failed", report="it was stopped, perhaps for lack of memory")
