"""Unpacking Debian packages as an ordinary user, leaving the system's own apt state alone."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import InputError

# Hooks would tidy the system's caches, and only the lists of packages are wanted.
_APT_SETTINGS = """\
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Update::Post-Invoke-Stats;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear Acquire::IndexTargets::deb::CNF;
#clear Acquire::IndexTargets::deb::Contents-deb;
Acquire::Languages "none";
Debug::NoLocking "true";
"""


class AptError(InputError):
    """apt could not supply a package."""


def has_apt() -> bool:
    """Whether this system has the programs that ``unpack_packages`` needs."""
    return bool(shutil.which("apt-get") and shutil.which("dpkg-deb"))


def unpack_packages(names: Sequence[str], scratch: Path) -> Path:
    """Download packages into an empty folder, and return the root of their unpacked files."""
    scratch = scratch.absolute()
    for name in ("lists/partial", "cache/archives/partial"):
        (scratch / name).mkdir(parents=True)
    (scratch / "apt.conf").write_text(_APT_SETTINGS)
    apt = ["apt-get", "-q", "-c", str(scratch / "apt.conf")]
    apt += ["-o", f"Dir::State::Lists={scratch / 'lists'}", "-o", f"Dir::Cache={scratch / 'cache'}"]
    # One dead repository fails the update, yet another may have the packages.
    update_failure = _failure([*apt, "update"], scratch)
    if failure := _failure([*apt, "download", *names], scratch):
        raise AptError(f"apt could not download {' and '.join(names)}: {update_failure or failure}")
    for package in sorted(scratch.glob("*.deb")):
        if failure := _failure(["dpkg-deb", "-x", str(package), "root"], scratch):
            raise AptError(f"{package.name} could not be unpacked: {failure}")
    return scratch / "root"


def _failure(command: Sequence[str], folder: Path) -> str:
    """Run a program, and return its main complaint if it fails."""
    result = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False
    )
    if not result.returncode:
        return ""
    lines = result.stderr.decode(errors="replace").splitlines()
    errors = [line.removeprefix("E: ") for line in lines if line.startswith("E: ")]
    return (errors or lines or [f"exit status {result.returncode}"])[0]
