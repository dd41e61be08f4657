"""The marks on a result that would otherwise read as a fact, and the fields that a component rests on."""

ASSUMED = "assumed"
PARTLY_ASSUMED = "partly assumed"
CAPPED = "capped"
FLOOR = "floor"
ESTIMATED = "estimated"
STAND_IN = "stand-in"
# Those of a retrofit program.
PLACEHOLDER_RETROFIT_COSTS = "placeholder retrofit costs"
CONFIRM_FIRST = "confirm first"

_PIER = ("substructure_type",)
_PIER_SIZE = ("pier_height_ft", "elements_per_pier", "element_depth_in", "element_width_in")
_CONCRETE_PIER = (*_PIER_SIZE, "main_steel_pct", "transverse_steel_pct")
_BEARINGS = ("bearing_type",)
_ABUTMENTS = ("abutment_type",)
# For each component's label: the fields that say whether the bridge has it, and those that chiefly set its capacity.
FIELDS_BEHIND = {
    "pier flexure": (_PIER, _CONCRETE_PIER),
    "pier shear": (_PIER, _CONCRETE_PIER),
    "lap splice": ((*_PIER, "hinge_splices"), (*_CONCRETE_PIER, "splice_length_in", "bar_diameter_in")),
    "brittle wall": ((*_PIER, "main_steel_pct"), _PIER_SIZE),
    "pier instability": (_PIER, _CONCRETE_PIER),
    "steel piles": (_PIER, _PIER_SIZE),
    "pads": (_BEARINGS, ("pad_thickness_in", "pad_length_in")),
    "rockers": (_BEARINGS, ("rocker_radius_in", "rocker_width_in")),
    "fixed bearings": (_BEARINGS, ("fixed_bearing_strength_pct",)),
    "shear keys": (("transverse_restraint",), ("restraint_strength_pct",)),
    "seat": (("seat_length_in",), (*_BEARINGS, *_ABUTMENTS)),
    "backfill": (_ABUTMENTS, ("backwall_height_ft", "backfill_stiffness_pct")),
    "abutment piles": (_ABUTMENTS, ()),
    "isolators": ((), ("pad_thickness_in",)),
    "sliding bearings": (_BEARINGS, ()),
    "deck movement": ((*_PIER, *_BEARINGS, *_ABUTMENTS), _PIER_SIZE),
}
