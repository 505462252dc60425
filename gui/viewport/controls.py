from typing import Any


def install(window: Any) -> None:
    window.viewport.fit()
