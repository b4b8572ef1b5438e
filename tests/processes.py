"""Starting, watching and ending the processes of a test."""

import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

UNITSEL = "import sys, unitsel.commands; sys.exit(unitsel.commands.main())"
VOICEBUILD = "import sys, voicebuild.commands; sys.exit(voicebuild.commands.main())"


def python(*arguments):
    return [sys.executable, *map(str, arguments)]


@contextmanager
def running(command, **options):
    """A process that does not outlive the block."""
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition):
    """The first true value of ``condition()``. The limit only keeps a failure from hanging."""
    limit = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < limit, "the condition never held"
        time.sleep(0.02)
    return value


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True
