"""Writing a file so that it is either whole or untouched."""

import contextlib
import os
import uuid
from pathlib import Path

from gearlib.errors import GearError


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write beside the target and rename, so that a failure leaves no partial file."""
    target = Path(os.path.expanduser(path))  # noqa: PTH111  (Path's own fails on an unknown user)
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(target)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        if isinstance(error, FileNotFoundError):
            cause = f"there is no folder {target.parent}"
        raise GearError(f"cannot write {target}: {cause}") from None
    finally:
        with contextlib.suppress(OSError, ValueError):
            draft.unlink()
    return target
