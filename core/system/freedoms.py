"""The unknowns of a structure, and how the points of its mesh follow from them.

Most points move freely in global axes. The rest are *linked*: a node on a turned or partly held
support, or a released end or arm's tip, which rides on a node and may add freedoms of its own.
A linked point's motion is an exact function of its node's coordinates and its own.
"""

from dataclasses import dataclass
from math import atan2, cos, sin, sqrt

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.elements.batch import Motion
from core.kernels import kernel
from core.mechanics import rotations
from core.mechanics.rotations import skew
from core.mechanics.vectors import cross, dot, plus, put, times, triple
from core.results.shapes import translations, turns
from core.system.meshing import Layout
from core.system.restraints import PLANE, restraints


@dataclass(frozen=True, eq=False)
class State:
    """In space, a freely spinning point's last three coordinates only count its whole turns."""

    coordinates: Floats  # (points, freedoms)
    quaternions: Floats  # (points, 4); no rows in the plane
    factor: float


@dataclass(frozen=True, eq=False)
class Placement:
    """The motion of all points at a state, with its derivatives for the linked ones."""

    motion: Motion
    # (links + 1, freedoms, 2 × freedoms): by the node's coordinates and the point's own.
    # The last one serves every point that is not linked.
    links: Floats
    relative: Floats  # (joints, 6, 12): by the node's motion and the joint's own coordinates
    charts: Floats  # (links, 3): the rotation vectors that are coordinates
    carriers: Floats  # (joints, 3, 3): how each joint's node has turned


@kernel
def _spin(quaternions: Floats, moves: Floats, out: Floats) -> None:
    for p in range(len(quaternions)):
        a, b, c = moves[p, 3], moves[p, 4], moves[p, 5]
        angle = sqrt(a * a + b * b + c * c)
        s, k = cos(angle / 2), sin(angle / 2) / angle if angle > 0 else 0.5
        a, b, c = k * a, k * b, k * c
        w, x, y, z = quaternions[p, 0], quaternions[p, 1], quaternions[p, 2], quaternions[p, 3]
        k = 1 / sqrt(w * w + x * x + y * y + z * z)
        out[p, 0] = k * (s * w - a * x - b * y - c * z)
        out[p, 1] = k * (s * x + a * w + b * z - c * y)
        out[p, 2] = k * (s * y - a * z + b * w + c * x)
        out[p, 3] = k * (s * z + a * y - b * x + c * w)


@kernel
def _turns_between(later: Floats, earlier: Floats, wanted: Flags, moves: Floats) -> None:
    """The shortest spins from one set of quaternions to the other, into the rows wanted."""
    for p in range(len(later)):
        if wanted[p]:
            a, b = triple(later, p, 1), triple(earlier, p, 1)
            axis = plus(plus(cross(b, a), earlier[p, 0], a), -later[p, 0], b)
            cosine, sine = later[p, 0] * earlier[p, 0] + dot(a, b), sqrt(dot(axis, axis))
            angle = 2 * atan2(sine, abs(cosine)) * (-1.0 if cosine < 0 else 1.0)
            put(moves, p, 3, times(angle / sine if sine > 0 else 0.0, axis))


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]


class Freedoms:
    def __init__(self, layout: Layout, stage: int, joint_axes: Floats) -> None:
        """`joint_axes` (joints, 3, 3) has rows x, y, z, as they would be at an unturned node."""
        held, mesh = restraints(layout, stage, joint_axes), layout.mesh
        self.free, self.springs, self.width = held.free, held.springs, held.free.shape[1]
        self.in_space = self.width == 6
        self.places = np.flatnonzero(self.free)
        self.count = len(self.places)
        self.equations = np.full(self.free.shape, -1)
        self.equations[self.free] = np.arange(self.count)

        self.anchors = mesh.anchors
        self.turned = np.flatnonzero(held.charted | (held.bases != np.eye(3)).any(axis=(1, 2, 3)))
        self.bases, self.charted = held.bases[self.turned], held.charted[self.turned]
        self.joints, self.joint_axes = layout.joints.point, joint_axes
        self.arms = mesh.points[self.joints] - mesh.points[self.anchors[self.joints]]
        self.linked = np.concatenate([self.turned, self.joints])
        self.link_of = np.full(len(self.free), -1)
        self.link_of[self.linked] = np.arange(len(self.linked))
        self.spinning = np.ones(len(self.free), bool)
        self.spinning[self.turned[self.charted]] = self.spinning[self.joints] = False

        self.carried = ~self.free | (self.springs > 0)  # in global axes, by a support or a spring
        self.carried[self.turned] = self.carried[self.turned].any(axis=1, keepdims=True)

        self._kept = np.arange(6) if self.in_space else np.array(PLANE)
        self._both = np.concatenate([self._kept, 6 + self._kept])
        offset = self.arms.any() or layout.joints.loose[:, : 2 + self.in_space].any()
        self.curved = bool(offset or (self.in_space and not self.spinning.all()))
        self._drawn = self._linked(self.at_rest())

    def at_rest(self) -> State:
        points = len(self.free)
        return State(np.zeros(self.free.shape), rotations.unturned(points * self.in_space), 0.0)

    def expand(self, values: Floats) -> Floats:
        """(points, freedoms) from one value for each equation."""
        full = np.zeros(self.free.size)
        full[self.places] = values
        return full.reshape(self.free.shape)

    def advanced(self, state: State, moves: Floats, factor: float) -> State:
        quaternions = np.empty_like(state.quaternions)
        if self.in_space:
            _spin(state.quaternions, moves, quaternions)
        return State(state.coordinates + moves, quaternions, factor)

    def difference(self, later: State, earlier: State) -> Floats:
        """The moves, one for each equation, that take one state to the other."""
        moves = later.coordinates - earlier.coordinates
        if self.in_space:
            _turns_between(later.quaternions, earlier.quaternions, self.spinning, moves)
        return moves.take(self.places)

    def state_of(self, motion: Motion, joints: Floats) -> State:
        """From the global motion of the nodes and inner points, and the joints' coordinates."""
        coordinates = motion.displacements.copy()
        own = coordinates[self.turned]
        local = _apply(self.bases.mT, np.stack([translations(own), turns(own)], axis=1))
        coordinates[self.turned], coordinates[self.joints] = (
            local.reshape(-1, 6)[:, self._kept],
            joints,
        )
        return State(coordinates, motion.quaternions, 0.0)

    def place(self, state: State) -> Placement:
        if self.curved:
            return self._linked(state)
        drawn, moved = self._drawn, self.spread(self._drawn, state.coordinates)
        motion = Motion(moved, state.quaternions)
        return Placement(motion, drawn.links, drawn.relative, drawn.charts, drawn.carriers)

    def _linked(self, state: State) -> Placement:
        if not len(self.linked):
            motion, links = (
                Motion(state.coordinates, state.quaternions),
                np.eye(self.width, 2 * self.width)[None],
            )
            return Placement(
                motion, links, np.zeros((0, 6, 12)), np.zeros((0, 3)), np.zeros((0, 3, 3))
            )
        moved = np.hstack([translations(state.coordinates), turns(state.coordinates)])
        quaternions = state.quaternions.copy()
        turned, joints, nodes = self.turned, self.joints, self.anchors[self.joints]
        links = np.zeros((len(self.linked) + 1, 6, 12))
        links[-1, :, :6] = np.eye(6)

        moved[turned] = _apply(self.bases, moved[turned].reshape(-1, 2, 3)).reshape(-1, 6)
        charts = moved[turned, 3:] * self.charted[:, None]
        links[: len(turned), :3, :3] = self.bases[:, 0]
        links[: len(turned), 3:, 3:6] = rotations.spin_per_vector(charts) @ self.bases[:, 1]
        if self.in_space:
            quaternions[turned[self.charted]] = rotations.quaternion(charts[self.charted])

        riding = quaternions[nodes] if self.in_space else rotations.quaternion(moved[nodes, 3:])
        carriers, axes = rotations.matrix(riding), self.joint_axes.mT
        slides, swings = _apply(axes, moved[joints, :3]), _apply(axes, moved[joints, 3:])
        levers = _apply(carriers, self.arms + slides)
        relative = np.zeros((len(joints), 6, 12))
        relative[:, :, :6] = np.eye(6)
        relative[:, :3, 3:6] = -skew(levers)
        relative[:, :3, 6:9] = carriers @ axes
        relative[:, 3:, 9:] = carriers @ rotations.spin_per_vector(swings) @ axes
        links[len(turned) : -1, :, :6] = relative[:, :, :6] @ links[self.link_of[nodes], :, :6]
        links[len(turned) : -1, :, 6:] = relative[:, :, 6:]
        moved[joints] = moved[nodes] + np.hstack([levers - self.arms, swings])
        if self.in_space:
            quaternions[joints] = rotations.compose(riding, rotations.quaternion(swings))

        motion = Motion(np.ascontiguousarray(moved[:, self._kept]), quaternions)
        links = links[:, self._kept][:, :, self._both]
        return Placement(motion, links, relative, np.vstack([charts, swings]), carriers)

    def resolved(self, motion: Motion) -> Floats:
        """Displacements with true rotation vectors, which keep count of whole turns."""
        moved = motion.displacements.copy()
        if not self.in_space:
            return moved
        # Sums of spins this small have no whole turns to count.
        far = np.abs(moved[:, 3:]) @ np.ones(3) > 1.0
        _turns_between(motion.quaternions, self._drawn.motion.quaternions, ~far, moved)
        if far.any():
            moved[far, 3:] = rotations.rotation_vector(motion.quaternions[far], moved[far, 3:])
        return moved

    def spread(self, placement: Placement, moves: Floats) -> Floats:
        """The points' translations and spins for small moves of the coordinates."""
        if not len(self.linked):
            return moves
        points = moves.copy()
        both = np.hstack([moves[self.anchors[self.linked]], moves[self.linked]])
        points[self.linked] = _apply(placement.links[:-1], both)
        return points

    def at_nodes(self, placement: Placement, forces: Floats) -> Floats:
        """Point forces, with those on joints added to the nodes that they ride on."""
        if not len(self.joints):
            return forces
        total = forces.copy()
        carried = placement.relative[:, self._kept][:, :, self._kept]
        np.add.at(total, self.anchors[self.joints], _apply(carried.mT, forces[self.joints]))
        return total

    def reduce(self, placement: Placement, forces: Floats) -> Floats:
        """The forces that go with the coordinates: the transpose of `spread`."""
        if not len(self.linked):
            return forces
        both, reduced = _apply(placement.links[:-1].mT, forces[self.linked]), forces.copy()
        reduced[self.linked] = both[:, self.width :]
        np.add.at(reduced, self.anchors[self.linked], both[:, : self.width])
        return reduced

    def blocks(self, points: Ints) -> Ints:
        """For each point, the two sets of coordinates that `Placement.links` refers to."""
        return np.stack([self.anchors[points], points], axis=-1)

    def link_stiffness(self, placement: Placement, forces: Floats) -> Floats:
        """(links, 2 × freedoms, 2 × freedoms): the change of `reduce` for fixed forces."""
        turned, matrices = len(self.turned), np.zeros((len(self.linked), 12, 12))
        moments = turns(self.at_nodes(placement, forces)[self.turned]) * self.charted[:, None]
        bent = rotations.moment_stiffness(placement.charts[:turned], moments)
        matrices[:turned, 3:6, 3:6] = self.bases[:, 1].mT @ bent @ self.bases[:, 1]

        own, relative, axes = matrices[turned:], placement.relative, self.joint_axes
        force, moment = skew(translations(forces[self.joints])), turns(forces[self.joints])
        own[:, 3:6, 3:9] = -force @ relative[:, :3, 3:9]
        own[:, 6:9, 3:6] = relative[:, :3, 6:9].mT @ force
        own[:, 9:, 3:6] = relative[:, 3:, 9:].mT @ skew(moment)
        unturned = _apply(placement.carriers.mT, moment)
        own[:, 9:, 9:] = (
            axes @ rotations.moment_stiffness(placement.charts[turned:], unturned) @ axes.mT
        )

        matrices = matrices[:, self._both][:, :, self._both]
        width = self.width
        node = placement.links[self.link_of[self.anchors[self.joints]], :, :width]
        matrices[turned:, :width] = node.mT @ matrices[turned:, :width]
        matrices[turned:, :, :width] = matrices[turned:, :, :width] @ node
        return matrices
