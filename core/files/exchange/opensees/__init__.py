"""One analysis of a model as an OpenSeesPy script that runs on its own."""

from core.files.exchange.opensees.plan import DIVISIONS
from core.files.exchange.opensees.script import Script, opensees_script

__all__ = ["DIVISIONS", "Script", "opensees_script"]
