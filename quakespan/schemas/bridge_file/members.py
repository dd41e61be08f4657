"""The tables that come from the drawings: deck, sections, bearings, piers and abutments.

Each key is declared as Key(meaning, unit in the file, lowest value, highest value). Its default is in SI.
In a key's name, `along` is the longitudinal direction and `across` is the transverse one.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakespan.schemas.bridge_file.keys import Key, Table
from quakespan.schemas.units import INCH, KSI

_CIRCLE_IN_SQUARE = 0.7854  # π/4, a circle's area over that of the square round it
# A ratio of main steel outside these is taken for a typing error (assumption).
_LEAST_STEEL_RATIO = 0.0003
_MOST_STEEL_RATIO = 0.08


class Deck(Table):
    """[deck]: the superstructure."""

    kind: Annotated[Literal["slab", "concrete_girder", "prestressed", "steel", "truss"], Key("Type of superstructure")]
    spans: Annotated[
        list[float], Key("Length of each span, in order", "ft", 5, 1000), Field(min_length=1, max_length=60)
    ]
    continuous: Annotated[bool, Key("Whether the deck has no joint over any pier")]
    width: Annotated[float, Key("Width of the deck, out to out", "ft", 6, 300)]
    skew: Annotated[float, Key("Skew of the supports", "deg", 0, 60)]
    thickness: Annotated[float | None, Key("Thickness of the slab", "in", 4, 72)] = None
    weight: Annotated[
        float | None, Key("Weight of the superstructure by deck area; not needed for a slab", "psf", 15, 1200)
    ] = None
    concrete_strength: Annotated[float, Key("Strength of the deck's concrete", "psi", 1500, 15000)] = 4 * KSI
    plan_inertia: Annotated[
        float | None, Key("Moment of inertia for bending in plan; a truss's from its chords alone", "ft4", 0.1, 1e7)
    ] = None
    bending_inertia: Annotated[
        float | None, Key("Moment of inertia for vertical bending; else rigid over a cast-in pier", "ft4", 0.1, 1e6)
    ] = None
    shear_area: Annotated[float | None, Key("Shear area in plan; else width × thickness", "sqft", 0.01, 5000)] = None
    centre_height: Annotated[
        float | None, Key("Height of the deck's centre of mass above the piers' tops", "ft", 0, 60)
    ] = None
    curve: Annotated[float, Key("Angle that the bridge subtends in plan", "deg", 0, 30)] = 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.kind != "slab":
            self.needs("any deck but a slab", "weight", "centre_height")
        if self.kind in ("steel", "truss"):
            self.has_no_use_for("a steel deck", "bending_inertia")
        if self.kind == "truss":
            self.needs("a truss", "plan_inertia")
        elif self.weight is None or self.plan_inertia is None or self.shear_area is None:
            self.needs("a concrete deck slab", "thickness")
        return self


class CrossSection(Table):
    """[sections.NAME]: the cross-section of a column, wall, pile or beam."""

    shape: Annotated[Literal["round", "rectangular", "encased_pile", "filled_tube"], Key("Type of section")]
    depth: Annotated[float, Key("Diameter, longitudinal size of a rectangle, or a beam's depth", "in", 6, 360)]
    width: Annotated[float | None, Key("Transverse size of a rectangle, or a beam's width", "in", 6, 6000)] = None
    concrete_strength: Annotated[float, Key("Specified strength of the concrete", "psi", 1500, 15000)]
    steel_yield: Annotated[float, Key("Specified yield strength of the bars and ties, or of the pile", "ksi", 25, 120)]
    expected_concrete_strength: Annotated[
        float | None, Key("Expected strength of the concrete; else 1.3 × specified", "psi", 1500, 20000)
    ] = None
    expected_steel_yield: Annotated[
        float | None, Key("Expected yield strength; else 68/60 × specified", "ksi", 25, 130)
    ] = None
    bars: Annotated[int, Key("Number of main bars, spread evenly round the section", "", 0, 5000)] = 0
    top_bars: Annotated[int, Key("Number of top bars in a beam", "", 0, 200)] = 0
    bottom_bars: Annotated[int, Key("Number of bottom bars in a beam", "", 0, 200)] = 0
    bundle: Annotated[int, Key("Number of bars in each bundle", "", 1, 4)] = 1
    bar_diameter: Annotated[float | None, Key("Diameter of a main bar", "in", 0.3, 2.5)] = None
    cover: Annotated[float, Key("Clear cover to the main bars", "in", 0.5, 8)] = 2 * INCH
    tie_diameter: Annotated[float | None, Key("Bar diameter of the ties or spiral", "in", 0.1, 1.5)] = None
    tie_spacing: Annotated[float | None, Key("Spacing of the ties, or pitch of the spiral", "in", 1, 60)] = None
    tie_legs_along: Annotated[int, Key("Number of a rectangle's tie legs that run longitudinally", "", 0, 1000)] = 2
    tie_legs_across: Annotated[int, Key("Number of a rectangle's tie legs that run transversely", "", 0, 100)] = 2
    splice_length: Annotated[
        float | None, Key("Length of the lap splice in the plastic hinge; 0 if none", "in", 0, 240)
    ] = None
    plastic_modulus: Annotated[
        float | None, Key("Plastic modulus Z of a steel pile, about its weak axis", "in3", 2, 3000)
    ] = None
    web_area: Annotated[float | None, Key("Shear area of a steel pile", "sqin", 0.5, 200)] = None

    @property
    def is_pile(self) -> bool:
        return self.shape in ("encased_pile", "filled_tube")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.shape == "rectangular":
            self.needs("a rectangle", "width")
        else:
            self.has_no_use_for("a circle", "width", "top_bars", "bottom_bars", "tie_legs_along", "tie_legs_across")
        if self.is_pile:
            self.needs("a steel pile", "plastic_modulus", "web_area")
            self.has_no_use_for("a steel pile", "bars", "bar_diameter", "tie_diameter", "tie_spacing", "splice_length")
        else:
            self.has_no_use_for("reinforced concrete", "plastic_modulus", "web_area")
            self.needs("reinforced concrete", "bar_diameter")
            self._check_bars_fit(self.bar_diameter or 0.0)
        return self

    def _check_bars_fit(self, bar_diameter: float) -> None:
        width = self.width or self.depth
        bar_count = self.bars + self.top_bars + self.bottom_bars
        # For a round section, the π/4 of the bars' area cancels that of the section's.
        steel_ratio = bar_count * bar_diameter**2 / (width * self.depth)
        if self.shape == "rectangular":
            steel_ratio *= _CIRCLE_IN_SQUARE
        if not _LEAST_STEEL_RATIO <= steel_ratio <= _MOST_STEEL_RATIO:
            raise ValueError(f"bars and bar_diameter_in make {steel_ratio:.2%} of the section; 0.03 to 8 % is possible")
        if 2 * (self.cover + bar_diameter) >= min(width, self.depth):
            raise ValueError("cover_in and bar_diameter_in leave no core; check them against depth_in")


class StemWall(Table):
    """The abutment's stem wall under a monolithic shear key."""

    width: Annotated[float, Key("Width b of the stem wall", "in", 6, 240)]
    height: Annotated[float, Key("Height h of the stem wall", "in", 6, 600)]
    key_height: Annotated[float, Key("Height d1 of the shear key", "in", 6, 240)]
    bar_spacing: Annotated[float, Key("The greater spacing s of the stem wall's side bars", "in", 2, 48)]
    bar_diameter: Annotated[float, Key("Diameter of the stem wall's lowest bars", "in", 0.3, 2.5)]
    concrete_strength: Annotated[float, Key("Specified strength of the concrete", "psi", 1500, 15000)]
    steel_yield: Annotated[float, Key("Specified yield strength of the bars", "ksi", 25, 120)]


class BearingLine(Table):
    """[bearings.NAME]: all the bearings and restraints under one end of a span, or over one pier."""

    kind: Annotated[
        Literal["monolithic", "fixed", "elastomeric", "isolator", "rocker", "sliding"],
        Key("Type of bearing, by how it acts longitudinally"),
    ]
    seat_length: Annotated[float | None, Key("Support length of the bearing seat", "in", 2, 180)] = None
    seat_type: Annotated[
        Literal["continuous", "edge", "pedestals"], Key("Type of seat, which sets the room to move transversely")
    ] = "edge"
    strength_along: Annotated[float | None, Key("Longitudinal strength of all the line's bolts", "kip", 1, 1e5)] = None
    strength_across: Annotated[
        float | None, Key("Transverse strength of all the line's bolts or keys, one way", "kip", 0, 1e5)
    ] = None
    restraint: Annotated[
        Literal["anchor_bolts", "shear_keys", "isolated_keys"], Key("What holds the deck transversely")
    ] = "anchor_bolts"
    dowel_area: Annotated[
        float | None, Key("Area of all the dowels, for shear friction either way", "sqin", 0.1, 2000)
    ] = None
    dowel_yield: Annotated[float | None, Key("Yield strength of the dowels", "ksi", 25, 120)] = None
    key_area: Annotated[float | None, Key("Shear area Acv of all the keys", "sqin", 10, 1e5)] = None
    key_strength: Annotated[float | None, Key("Strength of the keys' concrete", "psi", 1500, 15000)] = None
    key_peak: Annotated[float | None, Key("A key's displacement at peak strength", "in", 0.1, 12)] = None
    key_broken: Annotated[float | None, Key("A key's displacement when it has no strength left", "in", 0.2, 40)] = None
    pads: Annotated[int | None, Key("Number of pads in the line", "", 1, 200)] = None
    pad_length: Annotated[float | None, Key("Longitudinal size of a pad or plate", "in", 3, 60)] = None
    pad_width: Annotated[float | None, Key("Transverse size of a pad", "in", 3, 80)] = None
    pad_thickness: Annotated[float | None, Key("Thickness of rubber in a pad", "in", 0.25, 24)] = None
    pad_modulus: Annotated[float | None, Key("Shear modulus of the rubber", "psi", 40, 400)] = None
    rocker_radius: Annotated[float | None, Key("Radius of the rockers", "in", 2, 48)] = None
    rocker_width: Annotated[float | None, Key("Width of the rockers' curved foot", "in", 2, 48)] = None
    stem_wall: StemWall | None = None

    @property
    def holds(self) -> bool:
        """Whether the line holds the deck in the longitudinal direction. Pads do if they are anchored."""
        is_anchored = self.strength_along is not None or self.dowel_area is not None
        return self.kind in ("monolithic", "fixed") or (self.kind == "elastomeric" and is_anchored)

    @property
    def is_rubber(self) -> bool:
        return self.kind in ("elastomeric", "isolator")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._check_keys_of_its_kind()
        self._check_restraints()
        self._check_seat_and_strength()
        return self

    def _check_keys_of_its_kind(self) -> None:
        reason = f"{self.kind} bearings"
        if self.is_rubber:
            self.needs(reason, "pads", "pad_width", "pad_thickness", "pad_modulus")
        else:
            self.has_no_use_for(reason, "pads", "pad_width", "pad_thickness", "pad_modulus")
        if self.kind == "rocker":
            self.needs(reason, "rocker_radius", "rocker_width")
        else:
            self.has_no_use_for(reason, "rocker_radius", "rocker_width")
        if not self.holds:
            self.has_no_use_for(reason, "strength_along", "dowel_area")

    def _check_restraints(self) -> None:
        """Dowels and shear keys must be described in full, and no strength may be given in two ways."""
        if self.dowel_area is not None or self.dowel_yield is not None:
            self.needs("dowels or keys", "dowel_area", "dowel_yield")
        if self.key_area is not None or self.key_strength is not None:
            self.needs("dowels or keys", "key_area", "key_strength")
        if self.restraint == "anchor_bolts":
            self.has_no_use_for('restraint = "anchor_bolts"', "key_area", "key_peak", "key_broken", "stem_wall")
        if self.kind == "isolator":
            self.has_no_use_for("isolators, which move freely both ways", "strength_across", "restraint")
        if self.key_area is not None:
            self.has_no_use_for("keys that are given by their area", "strength_across")
        if self.dowel_area is not None:
            self.has_no_use_for("a doweled joint", "strength_along", "strength_across")

    def _check_seat_and_strength(self) -> None:
        reason = f"{self.kind} bearings"
        has_limited_strength = self.dowel_area or self.key_area or self.strength_along or self.strength_across
        if self.kind != "monolithic" or has_limited_strength:
            self.needs("a joint that can slide", "seat_length")
        if self.kind not in ("monolithic", "rocker"):
            self.needs(reason, "pad_length")
        if self.kind == "fixed" and self.dowel_area is None:
            self.needs("fixed bearings without dowel_area_sqin", "strength_along")
        has_keys_or_dowels = self.dowel_area is not None or self.key_area is not None
        if self.kind not in ("monolithic", "isolator") and not has_keys_or_dowels:
            self.needs(f"{reason} without keys or dowels (0 if nothing holds them)", "strength_across")
        if self.key_broken is not None and self.key_broken <= (self.key_peak or 0):
            raise ValueError("key_broken_in must be more than key_peak_in")


class Storey(Table):
    """The lower storey of a two-storey bent."""

    height: Annotated[float, Key("Height from the base to the middle beam", "ft", 2, 300)]
    column: Annotated[str, Key("Name of the lower columns' section")]
    beam: Annotated[str, Key("Name of the middle beam's section")]


class Tower(Table):
    """A steel tower of four upright legs, braced alike on every face."""

    panels: Annotated[int, Key("Number of braced panels, of equal height", "", 1, 20)]
    width_along: Annotated[float, Key("Longitudinal distance between the legs", "ft", 3, 150)]
    width_across: Annotated[float, Key("Transverse distance between the legs", "ft", 3, 150)]
    steel_yield: Annotated[float, Key("Yield strength of every member", "ksi", 25, 120)]
    leg_area: Annotated[float, Key("Area of one leg", "sqin", 2, 1000)]
    leg_inertia: Annotated[float, Key("Moment of inertia of one leg", "in4", 1, 1e6)]
    leg_modulus: Annotated[float, Key("Plastic modulus of one leg", "in3", 1, 1e5)]
    leg_buckling: Annotated[
        float, Key("Buckling load of a leg: the lesser of overall and between battens", "kip", 5, 1e5)
    ]
    diagonal_area: Annotated[float, Key("Net area of one diagonal", "sqin", 0.2, 200)]
    diagonal_ductility: Annotated[float, Key("Ductility at which a diagonal or its rivets break", "", 1, 15)]
    strut_area: Annotated[float, Key("Area of one horizontal strut", "sqin", 0.2, 200)]
    strut_buckling: Annotated[float, Key("Buckling load of one strut", "kip", 1, 1e4)]


class Pier(Table):
    """[[pier]]: a wall, a single column, a bent of columns or piles, or a braced steel tower."""

    height: Annotated[float, Key("Clear height from fixity to the cap; of the upper storey if two", "ft", 2, 500)]
    bearings: Annotated[str, Key("Name of the line of bearings; at a joint, under the earlier span")]
    next_bearings: Annotated[str | None, Key("At a joint, name of the line of bearings under the later span")] = None
    column: Annotated[str | None, Key("Name of the section of the columns, piles or wall")] = None
    columns: Annotated[int | None, Key("Number of columns or piles; 1 for a wall", "", 1, 60)] = None
    spacing: Annotated[
        list[float] | None, Key("Spacing of the columns: one value, or one for each bay", "ft", 1, 100)
    ] = None
    cap: Annotated[str | None, Key("Name of the cap's section")] = None
    base: Annotated[Literal["fixed", "pinned"], Key("Fixity at the base of the columns")] = "fixed"
    base_hinge: Annotated[str | None, Key("Name of a reduced section between each column and its footing")] = None
    head: Annotated[
        Literal["fixed", "partial", "free"] | None, Key("Longitudinal fixity at the top: stiffness of 12, 6 or 3 EI/H³")
    ] = None
    lower: Storey | None = None
    tower: Tower | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.tower:
            self.has_no_use_for("a tower", "column", "columns", "spacing", "cap", "base", "base_hinge", "head", "lower")
            return self
        self.needs("any pier but a tower", "column", "columns")
        if self.columns == 1:
            self._check_single_column()
        else:
            self._check_bent()
        return self

    def _check_single_column(self) -> None:
        self.has_no_use_for("a single column or wall", "spacing", "lower", "base_hinge")
        if self.base == "pinned":
            raise ValueError('base = "pinned" would let a single column fall over; make it "fixed"')

    def _check_bent(self) -> None:
        self.needs("a bent", "spacing")
        if self.base_hinge:
            self.has_no_use_for("columns on base hinges", "base", "lower")
        bays = (self.columns or 0) - 1
        if len(self.spacing or []) not in (1, bays):
            raise ValueError("spacing_ft needs one value, or one for each bay between the columns")


class Abutment(Table):
    """[[abutment]]: one end of the bridge, or both if only one is given."""

    kind: Annotated[Literal["seat", "integral"], Key("Type of abutment; a semi-integral one is a seat with a gap of 0")]
    backwall_height: Annotated[float, Key("Height over which the deck pushes on the fill", "ft", 0.5, 30)]
    backwall_width: Annotated[
        float | None, Key("Width over which the deck pushes on the fill; else the deck's", "ft", 3, 300)
    ] = None
    bearings: Annotated[str | None, Key("Name of the line of bearings")] = None
    gap: Annotated[float | None, Key("Opening of the expansion joint", "in", 0, 24)] = None
    piles: Annotated[int | None, Key("Number of piles under an integral abutment", "", 1, 200)] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        reason = f'kind = "{self.kind}"'
        if self.kind == "seat":
            self.needs(reason, "bearings", "gap")
            self.has_no_use_for(reason, "piles")
        else:
            self.needs(reason, "piles")
            self.has_no_use_for(reason, "bearings", "gap")
        return self
