"""How a generator declares its numbers, so that they can be checked and asked for."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from core.errors import ModelError
from core.model.quantities import format_quantity
from core.model.schema import Model, Units
from core.model.units import Kind, factor


@dataclass(frozen=True)
class Parameter:
    label: str
    kind: Kind = Kind.NUMBER
    low: float = 0.0
    high: float = 0.0
    whole: bool = False
    choices: tuple[str, ...] = ()
    tip: str = ""

    def refusal(self, value: Any, units: Units = Units()) -> str | None:  # noqa: B008
        """Why a value, in these units, will not do."""
        if self.choices:
            return None if value in self.choices else f"must be one of {', '.join(self.choices)}"
        if self.whole and not isinstance(value, int):
            return "must be a whole number"
        scale = factor(self.kind, Units(), units)
        low, high = self.low * scale, self.high * scale
        if low <= value <= high:
            return None
        first, last = (format_quantity(bound, self.kind, units) for bound in (low, high))
        return f"must be from {first} to {last}"


def count(label: str, default: int, low: int, high: int, tip: str = "") -> Any:
    return _declared(default, Parameter(label, low=low, high=high, whole=True, tip=tip))


def amount(label: str, default: float, kind: Kind, low: float, high: float, tip: str = "") -> Any:
    return _declared(default, Parameter(label, kind, low, high, tip=tip))


def length(label: str, default: float, low: float = 0.5, high: float = 500) -> Any:
    return amount(label, default, Kind.LENGTH, low, high)


def choice(label: str, *choices: str, tip: str = "") -> Any:
    return _declared(choices[0], Parameter(label, choices=choices, tip=tip))


def _declared(default: Any, parameter: Parameter) -> Any:
    return field(default=default, metadata={"parameter": parameter})


@dataclass(frozen=True)
class Generator:
    title: ClassVar[str]
    summary: ClassVar[str]

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            if cause := parameter.refusal(getattr(self, name)):
                raise ModelError(parameter.label, cause)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        return {each.name: each.metadata["parameter"] for each in fields(cls)}

    def build(self) -> Model:
        raise NotImplementedError
