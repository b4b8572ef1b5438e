"""Running a command of ours in this process, and seeing what it did to a folder."""

import shlex

import unitsel.commands
import voicebuild.commands


def run(command):
    program, *arguments = shlex.split(command)
    return {"unitsel": unitsel, "voicebuild": voicebuild}[program].commands.main(arguments)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
