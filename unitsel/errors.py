"""Errors and warnings. Each message is one line that names the cause and, if any, the remedy."""


class UnitselError(Exception):
    """The root of every error that a user can put right. Its message is one line.

    A failure of the system, such as a missing file or a full disk, is an ``OSError`` instead.
    """


class InputError(UnitselError):
    """Text, a corpus or another input file cannot be used."""


class ConfigError(UnitselError):
    """A configuration key or an option is unknown or out of range."""


class VoiceFileError(UnitselError):
    """A voice file is missing, damaged, foreign or from a newer release."""


class UnitselWarning(UserWarning):
    """Part of the input was left out or replaced, and the work went on."""


def install_command(*extras: str) -> str:
    """The command that adds extras to the unitsel that is installed, in any folder and shell."""
    return f'pip install "unitsel[{",".join(extras)}]"'
