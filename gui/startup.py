"""What must hold before Qt starts, which would otherwise abort with no useful word."""

import os
import sys
from pathlib import Path

from core.errors import ModelError


def check_ready(path: str | None) -> None:
    if path is not None and not Path(path).exists():
        raise ModelError(path, "there is no such file or command; see corota --help")
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in screens):
        raise ModelError(
            "", "there is no display for the window; corota run and corota plot need none"
        )
