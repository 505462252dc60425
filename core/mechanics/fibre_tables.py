"""Fibre layouts as the tables that the section kernels read."""

from functools import cache

import numpy as np

from core.arrays import Floats
from core.mechanics.materials import RESIDUAL_STRAIN, respond_all, steel, survey_all
from core.mechanics.profiles import section_at
from core.model.fibres import Fibres, fibres
from core.model.schema import Member, Model


def fibres_at(model: Model, member: Member, position: float, inside: float) -> Fibres:
    section = section_at(model, member, position, inside)
    return fibres(
        section, model.units.length, model.dimension, member.layers, member.residual_stress
    )


def fibre_table(model: Model, member: Member, layout: Fibres) -> Floats:
    """(fibres, 4): y, z, area and residual strain."""
    material = model.materials[member.material]
    residual = layout.residual * (material.fy or 0.0) / material.E
    return np.column_stack([layout.y, layout.z, layout.area, residual])


class FibreSections:
    """The fibres at many stations, and their committed plastic strains."""

    def __init__(self, model: Model, members: list[Member], positions: Floats) -> None:
        """`positions` is (elements, stations), as fractions of each element's member."""
        tables: list[Floats] = []

        @cache
        def first_row(like: Member, position: float, inside: float) -> tuple[int, int]:
            start = sum(len(table) for table in tables)
            tables.append(fibre_table(model, like, fibres_at(model, like, position, inside)))
            return start, len(tables[-1])

        places = []
        for member, row in zip(members, positions, strict=True):
            like = Member(
                ("", ""),
                member.material,
                member.section,
                profile=member.profile,
                layers=member.layers,
                residual_stress=member.residual_stress,
            )
            along = row if member.profile else np.zeros_like(row)
            inside = float(along.mean())
            places += [first_row(like, position, inside) for position in along.tolist()]
        start, count = np.array(places).T
        self.fibres = np.concatenate(tables)
        # For each station: its first fibre, how many it has, and its first plastic strain.
        self.index = np.column_stack([start, count, np.cumsum(count) - count])
        self.plastic = np.zeros(count.sum())
        own = np.array([steel(model.materials[member.material]) for member in members])
        self.materials = np.repeat(own, positions.shape[1], axis=0)

        # While reach · |strains| < 1 and nothing has yielded, the elastic stiffness is the answer.
        starts = np.unique(start)
        outermost = np.maximum.reduceat(np.abs(self.fibres), starts)[np.searchsorted(starts, start)]
        spare = self.materials[:, 1] / self.materials[:, 0] - outermost[:, RESIDUAL_STRAIN]
        arms = np.column_stack([np.ones(len(start)), outermost[:, :2]])
        self.reach = arms / np.maximum(spare, 1e-30)[:, None]
        self.yielded = np.zeros(len(start), bool)

    def respond(self, strains: Floats) -> Floats:
        """(stations, 9): N, Mz, My and the upper triangle of their tangent."""
        out = np.empty((len(self.index), 9))
        respond_all(self.fibres, self.index, self.plastic, self.materials, strains, out)
        return out

    def survey(self, strains: Floats, commit: bool = False) -> Floats:
        """(stations, 2): the yielded share, and strain ÷ yield strain (a bound, if below 1)."""
        out, tables = np.empty((len(self.index), 2)), (self.fibres, self.index, self.plastic)
        survey_all(*tables, self.materials, self.reach, self.yielded, strains, commit, out)
        if commit:
            self.yielded = out[:, 0] > 0
        return out
