"""Writing a file so that it is never left half written."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from symsig.base.errors import SymsigError, shown


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".symsig-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(path: Path, data: bytes) -> None:
    """The old content stays until the new is whole. A link is written through, and permissions are kept."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
        elif path.exists() and not os.access(path, os.W_OK):
            raise SymsigError("it is read-only")
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise SymsigError(f"cannot write {shown(str(path), 200)}: {reason}") from None
