"""The whole file, and the checks that its tables fit together."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from quakespan.schemas.bridge_file.evaluation import Fhwa, RiskTargeted, SiteHazard
from quakespan.schemas.bridge_file.keys import Key, Table
from quakespan.schemas.bridge_file.members import Abutment, BearingLine, CrossSection, Deck, Pier

# Steel's 6.5e-6 per °F over 75 °F from the temperature at which the bearings were set, rounded up (assumption).
STEEL_THERMAL_STRAIN = 0.0005


class BridgeFile(Table):
    """The whole bridge file. Piers and abutments refer to sections and lines of bearings by name."""

    name: Annotated[str, Key("The title of the calculation sheet"), Field(min_length=1)]
    road: Annotated[str | None, Key("What the bridge carries, for the sheet's title")] = None
    crosses: Annotated[str | None, Key("The river, road or railway beneath, for the sheet's title")] = None
    structure_number: Annotated[str | None, Key("NBI item 8, by which a study finds the bridge")] = None
    state: Annotated[str | None, Key("The bridge's state, for a study of several states")] = None
    year_built: Annotated[int, Key("Year the substructure was built", "", 1650, 2200)]
    made_up: Annotated[bool, Key("Marks the results as resting on made-up data")] = False
    notes: Annotated[list[str], Key("Remarks to print under the verdict")] = []
    deck: Deck
    sections: dict[str, CrossSection] = {}
    bearings: dict[str, BearingLine] = {}
    pier: list[Pier] = []
    abutment: list[Abutment]
    hazard: SiteHazard
    fhwa: Fhwa = Fhwa()
    risk_targeted: RiskTargeted | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        span_count = len(self.deck.spans)
        pier_count = len(self.pier)
        if pier_count != span_count - 1:
            raise ValueError(
                f"deck.spans_ft has {span_count} spans, so give {span_count - 1} [[pier]], not {pier_count}"
            )
        if not self.deck.continuous:
            self.deck.has_no_use_for("simple spans", "bending_inertia")
        if not self.pier:
            self.fhwa.has_no_use_for("a single span, which takes method A1 or A2", "method")
        if len(self.abutment) not in (1, 2):
            raise ValueError("give one [[abutment]] for both ends, or two")
        for number, abutment in enumerate(self.abutment, start=1):
            self._check_abutment(f"abutment.{number}", abutment)
        for number, pier in enumerate(self.pier, start=1):
            place = f"pier.{number}"
            self._check_pier_bearings(place, pier)
            self._check_pier_stability(place, pier)
            self._check_pier_sections(place, pier)
        return self

    @model_validator(mode="after")
    def _steel_expands_more(self) -> Self:
        """It stays a default: the key is not counted among those that the file gives."""
        given = self.fhwa.model_fields_set
        if self.deck.kind in ("steel", "truss") and "thermal_strain" not in given:
            values: dict[str, Any] = dict(self.fhwa) | {"thermal_strain": STEEL_THERMAL_STRAIN}
            object.__setattr__(self, "fhwa", Fhwa.model_construct(set(given), **values))  # the table is frozen
        return self

    def _check_abutment(self, place: str, abutment: Abutment) -> None:
        _check_name(f"{place}.bearings", abutment.bearings, list(self.bearings), "bearings")
        if abutment.bearings and self.bearings[abutment.bearings].kind == "monolithic":
            raise ValueError(f'{place}.bearings are monolithic; make its kind "integral" instead')

    def _check_pier_bearings(self, place: str, pier: Pier) -> None:
        _check_name(f"{place}.bearings", pier.bearings, list(self.bearings), "bearings")
        _check_name(f"{place}.next_bearings", pier.next_bearings, list(self.bearings), "bearings")
        has_joint = not self.deck.continuous
        has_second_line = pier.next_bearings is not None
        if has_second_line != has_joint:
            raise ValueError(f"{place}.next_bearings must be given for simple spans, and only for them")

    def _check_pier_stability(self, place: str, pier: Pier) -> None:
        is_monolithic = self.bearings[pier.bearings].kind == "monolithic"
        is_bent = pier.columns is not None and pier.columns > 1
        if is_bent and pier.cap is None and not is_monolithic:
            raise ValueError(f"{place}.cap must name a section, unless the bent is monolithic with the deck")

        has_fixed_head = is_monolithic if pier.head is None else pier.head == "fixed"
        if pier.base == "pinned" and not has_fixed_head:
            raise ValueError(f'{place}.base = "pinned" needs head = "fixed", or the pier falls over longitudinally')
        if pier.base_hinge:
            self._check_base_hinge(place, pier.base_hinge, pier.column or "", has_fixed_head)

    def _check_base_hinge(self, place: str, hinge_name: str, column_name: str, has_fixed_head: bool) -> None:
        _check_name(f"{place}.base_hinge", hinge_name, list(self.sections), "sections")
        _check_name(f"{place}.column", column_name, list(self.sections), "sections")
        if not has_fixed_head:
            raise ValueError(f'{place}.base_hinge needs head = "fixed", or the pier rests on the hinge alone')
        hinge = self.sections[hinge_name]
        column = self.sections[column_name]
        if column.is_pile or not hinge.bars or hinge.depth >= column.depth:
            raise ValueError(
                f"{place}.base_hinge must name a section with bars, of less depth_in than its concrete column"
            )

    def _check_pier_sections(self, place: str, pier: Pier) -> None:
        self._check_section(f"{place}.column", pier.column, _check_as_column)
        self._check_section(f"{place}.cap", pier.cap, _check_as_beam)
        if pier.lower:
            self._check_section(f"{place}.lower.column", pier.lower.column, _check_as_column)
            self._check_section(f"{place}.lower.beam", pier.lower.beam, _check_as_beam)

    def _check_section(self, place: str, name: str | None, check_use: Callable[[CrossSection], None]) -> None:
        """The section that a key names must exist, and suit its use."""
        if name is None:
            return
        _check_name(place, name, list(self.sections), "sections")
        try:
            check_use(self.sections[name])
        except ValueError as error:
            raise ValueError(f"sections.{name}: {error}") from None


def _check_name(place: str, name: str | None, names: list[str], table: str) -> None:
    if name is not None and name not in names:
        raise ValueError(f'{place} = "{name}", but there is no [{table}.{name}]; add it, or name one of {names}')


def _check_as_column(section: CrossSection) -> None:
    if not section.is_pile:
        section.needs("a column or wall", "tie_diameter", "tie_spacing", "splice_length")
        section.has_no_use_for("a column or wall", "top_bars", "bottom_bars")


def _check_as_beam(section: CrossSection) -> None:
    if section.shape != "rectangular":
        raise ValueError('shape must be "rectangular" for a beam')
    has_top_and_bottom_bars = section.top_bars and section.bottom_bars
    if not section.bars and not has_top_and_bottom_bars:
        raise ValueError("top_bars and bottom_bars, or bars, must be given for a beam")
