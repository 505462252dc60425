"""Corota's scripting interface. These names keep working in every later release."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.analysis.run import Run, solve
    from core.errors import ModelError
    from core.files.model_file import load_model, model_from_dict, model_to_dict, save_model
    from core.model.schema import Model
    from core.results.records import Step
    from core.results.result import Result

__all__ = [
    "Model",
    "ModelError",
    "Result",
    "Run",
    "Step",
    "load_model",
    "model_from_dict",
    "model_to_dict",
    "save_model",
    "solve",
]

# Imported at first use, so that the window opens without loading the solver.
_HOMES = {
    "Model": "model.schema",
    "ModelError": "errors",
    "Result": "results.result",
    "Run": "analysis.run",
    "Step": "results.records",
    "solve": "analysis.run",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'core' has no attribute '{name}'")
    return getattr(import_module(f"core.{_HOMES.get(name, 'files.model_file')}"), name)
