"""``voicebuild record``.

A page on this machine checks the room, shows a sentence at a time, checks each
take, and builds the voice. The folder is an ordinary corpus at every moment.
Run the command again to go on where you stopped. It needs the `server` extra.

Examples:
  voicebuild record me/
  voicebuild record boris/ --script script.tsv --language ru
"""

import errno
import logging
import os
import signal
import socket
import sys
import webbrowser
from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from threading import Thread

from unitsel.commands.options import positive
from unitsel.commands.serve import port, require_extra
from unitsel.errors import ConfigError
from unitsel.outputs import VOICE, guard_outputs
from unitsel.server.sockets import listen

_HOST = "127.0.0.1"
_PORT = 59126  # A browser remembers its leave to use the microphone for one port.


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, help="where the recordings go; it is made if need be")
    add("--script", type=Path, metavar="FILE", help="what to read; default: ours, for English")
    add("--language", help="en, zh or any other code; default: as before, or en")
    add("--lexicon", type=Path, metavar="FILE", help="pronunciations")
    add("--prior", type=Path, metavar="FILE", help="from `voicebuild prior`, instead of ours")
    voice = "the file that the page builds; default: FOLDER.voice"
    add("-o", "--output", type=Path, metavar="VOICE", help=voice)
    add("--jobs", type=positive, metavar="N", help="processes for a build; default: one a core")
    add("--port", type=port, default=_PORT, metavar="N", help="default: %(default)s")
    add("--no-browser", action="store_true", help="only print the page's address")


def run(args: Namespace) -> int:
    require_extra()
    from unitsel.server.limits import Limits
    from unitsel.server.running import WebServer
    from voicebuild.recording.app import Recorder, create_app
    from voicebuild.recording.building import Builder
    from voicebuild.recording.studio import Studio

    logging.basicConfig(format="voicebuild: %(message)s")
    voice = args.output or Path(f"{args.folder.resolve()}.voice")
    guard_outputs((voice, VOICE), inputs=[args.script, args.lexicon, args.prior])
    with ExitStack() as stack:
        listener = stack.enter_context(_listen(args.port))
        print("Getting ready ...", file=sys.stderr, flush=True)
        files = {"lexicon": args.lexicon, "prior": args.prior}
        studio = Studio(args.folder, script=args.script, language=args.language, **files)
        given = {"language": studio.language, "jobs": args.jobs, **files}
        options = [f"--{name}={value}" for name, value in given.items() if value]
        builder = stack.enter_context(closing(Builder(args.folder, voice, options)))
        worker = stack.enter_context(ThreadPoolExecutor(1, "recording"))
        server = WebServer(create_app(Recorder(studio, builder, worker)), Limits())
        # uvicorn passes the signal on once it has shut down, which must not end the process.
        usual_handler = signal.signal(signal.SIGTERM, server.handle_exit)
        stack.callback(signal.signal, signal.SIGTERM, usual_handler)
        address, progress = f"http://{_HOST}:{listener.getsockname()[1]}/", studio.progress()
        print(f"{args.folder}: {progress.recorded} of {progress.prompts} recorded")
        print(f"Open {address} in a browser. Press Ctrl-C here when you have finished.", flush=True)
        if not args.no_browser and _has_desktop():
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run([listener])
    return 0


def _listen(number: int) -> socket.socket:
    try:
        return listen(_HOST, number)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
    raise ConfigError(f"port {number} is in use; end the other recorder, or give another --port")


def _has_desktop() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return sys.stdout.isatty() and (has_display or sys.platform in ("darwin", "win32"))
