"""Finding ``db/``, ``configs/`` and ``licenses/``, which a wheel carries inside the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def resource_folder(name: str) -> Path:
    """The folder inside the installed package or, in a checkout, beside it."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name
