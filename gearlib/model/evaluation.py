"""Running the whole model, and telling the pairs that exist from those that cannot."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np

from gearlib.case.schema import Case
from gearlib.case.tables import MAX_HELIX_ANGLE, MAX_TEETH, MIN_TEETH
from gearlib.model.arrays import Mask
from gearlib.model.blanks import Blanks
from gearlib.model.design import Design, Own
from gearlib.model.efficiency import Efficiency
from gearlib.model.flank import Flank
from gearlib.model.forces import Forces
from gearlib.model.geometry import Mesh
from gearlib.model.inspection import Inspection
from gearlib.model.load import Load
from gearlib.model.root import Root
from gearlib.model.scuffing import Scuffing

# Pairs are rated this many at a time, so that the intermediate arrays stay in the cache.
BATCH = 8192
GEOMETRY = ("mesh", "blanks", "inspection")  # the parts that need no load
quietly = np.errstate(all="ignore")


@cache
def _keep_freed_memory() -> None:
    """Keep glibc from returning memory to the system after each batch, which doubles the time.

    Once a large block has been freed, it keeps that much in hand. The block is never touched, so
    this costs nothing here or with other allocators.
    """
    np.empty(30_000_000, dtype=np.uint8)


@quietly
def mesh_of(case: Case, design: Design, own: Own | None = None) -> Mesh:
    """The geometry of pairs."""
    if design.size > 100:
        _keep_freed_memory()
    return Mesh(case, design, own)


class Evaluation:
    """The model's parts for some pairs. Without a duty there are only those of geometry."""

    @quietly
    def __init__(self, case: Case, design: Design, own: Own | None = None) -> None:
        self.case, self.design, self.own = case, design, own
        self.is_own = own is not None and bool(
            own.pairs[:1].all()
        )  # of the first pair, for reports
        self.mesh = mesh_of(case, design, own)
        self.blanks = Blanks(case, design, self.mesh)
        self.loaded = case.duty is not None
        if case.duty:
            self.forces = Forces(case.duty, self.mesh)
            parts = case, self.mesh, self.blanks, self.forces
            self.load = Load(*parts)
            self.flank = Flank(*parts, self.load)
            self.root = Root(*parts, self.load)
        exists = np.ones((2, design.size), dtype=bool)
        for _, sound in self.conditions():
            exists &= sound
        self.exists = exists[0] & exists[1]

    @cached_property
    def efficiency(self) -> Efficiency:
        return Efficiency(self.case, self.mesh, self.blanks, self.forces)

    @cached_property
    @quietly
    def scuffing(self) -> Scuffing:
        return Scuffing(self.case, self.mesh, self.blanks, self.forces, self.load)

    @cached_property
    def inspection(self) -> Inspection:
        return Inspection(self.case, self.mesh, self.blanks)

    @quietly
    def raw(self, part: str, name: str) -> Any:
        """A value of one part of the model, whether or not the pair exists."""
        if not self.loaded and part not in GEOMETRY:
            return np.nan
        return getattr(getattr(self, part), name)

    def conditions(self) -> Iterator[tuple[str, Mask]]:
        """What a pair must satisfy to exist, each under the name of its fault."""
        mesh, z = self.mesh, self.mesh.teeth
        yield "internal", ~(z < 0)
        yield "teeth", (z >= MIN_TEETH) & (z <= MAX_TEETH) & (z == np.rint(z))
        for name, size in ("module", mesh.module), ("face_width", self.design.face_width):
            yield name, (size > 0) & (size < np.inf)
        yield "helix_angle", (mesh.helix_angle >= 0) & (mesh.helix_angle <= MAX_HELIX_ANGLE)
        yield "shift", np.isfinite(mesh.shift)
        yield "no_pressure_angle", mesh.tan_alpha_w > 0
        if mesh.mounted_at:
            yield "too_close", mesh.normal_backlash > -1e-9
            yield "too_loose", np.asarray(mesh.thickness_allowance) < 1e-9
        yield "low_tip", mesh.tip_roll > 0
        yield "pointed", mesh.s_a > 0
        yield "no_clearance", mesh.clearance > -1e-9
        yield "no_contact", self.blanks.total_contact_ratio >= 1
        if self.blanks.bored:
            yield "thin_rim", self.blanks.rim >= 0.5
        yield "cut_away", mesh.usable_contact_ratio > 0
        if not self.loaded:
            return
        yield "cut_away", self.root.s_Fn > 0
        for safety in self.flank.flank_safety, self.root.root_safety:
            yield "beyond_formulas", (safety > 0) & (safety < np.inf) & (self.root.h_Fe > 0)
