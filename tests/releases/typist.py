"""Type the commands on standard input, in one process, into whichever release Python finds."""

import json
import shlex
import shutil
import sys
from importlib import import_module
from pathlib import Path


def answer_the_latest_test():
    key = json.loads(
        max(Path("report/keys").iterdir(), key=lambda p: p.stat().st_mtime).read_text()
    )
    answers = {name: "red" for name, t in key["trials"].items() if t["section"] == "transcription"}
    sheet = {"test": key["test"], "listener": "1", "answers": answers}
    Path("returned").mkdir(exist_ok=True)
    Path("returned/1.json").write_text(json.dumps(sheet))


if __name__ == "__main__":
    print(import_module("unitsel").__version__, flush=True)
    for corpus in ("slt15", "sentences"):  # No release has written a corpus over another.
        shutil.rmtree(corpus, ignore_errors=True)
    for line in sys.stdin.read().splitlines():
        program, *arguments = shlex.split(line)
        if "--answers" in arguments:
            answer_the_latest_test()
        if import_module(f"{program}.commands").main(arguments):
            sys.exit(f"failed: {line}")
