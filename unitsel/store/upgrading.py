"""Bringing a voice to the current format, by the migrations in ``db/migrations.py``."""

import runpy
from contextlib import closing
from pathlib import Path

from unitsel.errors import VoiceFileError
from unitsel.files import StrPath
from unitsel.outputs import VOICE, guard_outputs
from unitsel.resources import resource_folder
from unitsel.store.database import Database
from unitsel.store.header import FORMAT_VERSION, format_version
from unitsel.store.journal import replacing_voice
from unitsel.store.verification import verify_voice
from unitsel.store.writer import drafting


def upgrade_voice(path: StrPath) -> int:
    """Migrate a copy of a voice, which takes its place once it verifies; return the old format."""
    version = format_version(Path(path))
    if version == FORMAT_VERSION:
        return version
    guard_outputs((path, VOICE), force=True)  # A write-protected voice loses nothing by it.
    verify_voice(path)  # New checksums must not vouch for damage that can be found.
    migrations = runpy.run_path(str(resource_folder("db") / "migrations.py"))["migrations"]
    modified = Path(path).stat().st_mtime_ns
    with replacing_voice(path) as scratch:
        with closing(Database(path)) as original:
            original.copy_to(scratch)
        with drafting(scratch) as database:
            migrations.apply(database)
            database.vacuum()
        verify_voice(scratch)
        if Path(path).stat().st_mtime_ns != modified:
            raise VoiceFileError(f"{path}: it was changed during the upgrade; upgrade it again")
    return version
