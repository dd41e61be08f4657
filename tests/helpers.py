"""Made-up bridges and studies for the tests."""

import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import quakespan
from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.analysis.mechanics.damping import TAKEDA_THIN
from quakespan.analysis.mechanics.members import Component, Member, damage_limits, side_by_side
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.nettis.models import Model
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import draw
from quakespan.analysis.population.traits import describe
from quakespan.connectors.tables.records import with_every_field
from quakespan.schemas.fields import split_column
from quakespan.schemas.priors import built_in_priors
from quakespan.schemas.settings import PopulationSettings

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.needs_shared

RECORD = {
    "state": "18",
    "structure_number": "1",
    "latitude": 38.5,
    "longitude": -87.0,
    "year_built": 1965,
    "material": "steel_continuous",
    "design": "stringer",
    "main_spans": 3,
    "approach_spans": 0,
    "max_span_ft": 80,
    "length_ft": 200,
    "deck_width_ft": 40,
    "skew_deg": 0,
    "service_under": "waterway",
    "daily_traffic": 1000,
    "detour_mi": 10,
    "lanes_under": 0,
    "defence_route": "no",
}
DETAILS = {
    "substructure_type": "column_bent",
    "abutment_type": "seat",
    "bearing_type": "elastomeric",
    "pier_height_ft": 15,
    "elements_per_pier": 3,
    "column_shape": "round",
    "element_depth_in": 36,
    "element_width_in": 36,
    "connected_piers": 2,
    "deck_thickness_in": 18,
    "deck_weight_psf": 150,
    "seat_length_in": 36,
    "concrete_strength_psi": 3000,
    "steel_yield_ksi": 60,
    "main_steel_pct": 1,
    "transverse_steel_pct": 0.25,
    "hinge_splices": "no",
    "weak_footings": "no",
    "beams": 5,
    "seat_type": "continuous",
    "transverse_restraint": "anchor_bolts",
    "fill_height_ft": 4,
    "tall_cantilever_abutment": "no",
    "liquefaction": "low",
    "site_class": "D",
}
SINGLE_SPAN = {"main_spans": 1, "length_ft": 82, "material": "steel"}
WALL = {"substructure_type": "wall", "elements_per_pier": 1, "element_width_in": 480, "element_depth_in": 24}
ROCKERS = {"bearing_type": "rocker", "rocker_radius_in": 8, "rocker_width_in": 8}


def described(*rows):
    """Records in users' units, as the analyses' table."""
    table = pd.DataFrame(rows)
    fields = {column: split_column(column)[0] for column in table}
    si = {f.name: table[c].astype(float) * f.size if f.is_numeric else table[c] for c, f in fields.items()}
    return describe(with_every_field(pd.DataFrame(si)))


_priors = cache(built_in_priors)


def population(rules=2020, samples=50, **changes):
    """RECORD with these changes, and everything else drawn."""
    table, _ = described(RECORD | changes)
    settings = PopulationSettings(samples=samples)
    return draw(Bridges.from_table(table), table["structure_number"], _priors(rules), settings)[0]


def bridge(**changes):
    """One fully specified bridge, with arrays of shape (1, 1)."""
    return Bridges({name: array[:, :1] for name, array in population(**(DETAILS | changes)).arrays.items()})


def cell(value):
    return np.array([[value]])


def spectrum(sds, sd1):
    return Spectrum(cell(0.4 * sds), cell(sds), cell(sd1))


def write_raster(path, values, transform, crs="EPSG:4326", nodata=None):
    values = np.asarray(values, dtype="float32")
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", driver="GTiff", transform=transform, crs=crs, nodata=nodata, **shape) as raster:
        raster.write(values, 1)


def contents(folder, pattern="*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern) if path.is_file()}


def reuse_steps(results, *folders):
    """Put a finished run's store in each folder, so that a run into it repeats only the steps that differ."""
    for folder in folders:
        folder.mkdir(exist_ok=True)
        shutil.copyfile(results.folder / "study.duckdb", folder / "study.duckdb")


class Project:
    """A study in a folder. Its hazard is rate = 0.001·(x/x1000)^−2.5 on rock, everywhere in south-west Indiana."""

    MOTIONS = np.geomspace(0.001, 10, 13)
    AT_1000_YEARS = (("PGA", 0.1), ("SA0P2", 0.2), ("SA1P0", 0.08))

    def __init__(self, folder):
        self.folder, self.out, self.study = folder, folder / "out", folder / "study.toml"
        for measure, motion in self.AT_1000_YEARS:
            rates = ",".join(map(str, 1e-3 * (self.MOTIONS / motion) ** -2.5))
            lines = [f"{lon},{lat},{rates}" for lon in (-87.5, -86.5) for lat in (38, 39)]
            self.write(f"{measure}.csv", "\n".join(["lon,lat," + ",".join(map(str, self.MOTIONS)), *lines]))
        self.inventory({})
        self.configure()

    def copy_to(self, folder):
        """The same study and results in another folder, for a test to change."""
        copy = Project(folder)
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)
        return copy

    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())

    def inventory(self, *changes):
        rows = [RECORD | {"structure_number": str(i + 1)} | change for i, change in enumerate(changes)]
        pd.DataFrame(rows, dtype=object).to_csv(self.folder / "inventory.csv", index=False)

    def configure(self, top="", tables="", hazard=None):
        curves = "".join(f'[[hazard.source]]\npath = "{measure}.csv"\n' for measure, _ in self.AT_1000_YEARS)
        top = top if "inventory =" in top else f'inventory = ["inventory.csv"]\n{top}'
        self.write("study.toml", f"year = 2020\n{top}\n{hazard or curves}\n{tables}\n")

    def run(self, **options):
        """Without the survey and reports, which most tests would only wait for."""
        settings = {"survey.plan": False, "reports": []} | options.pop("settings", {})
        return quakespan.run(self.study, self.out, settings=settings, **options)

    def ingest(self):
        """The bridges by structure number, and the problems."""
        results = self.run(until="ingest")
        return results.bridges.set_index("structure_number"), results.problems

    def refusal(self):
        with pytest.raises(quakespan.InputError) as error:
            self.run()
        return str(error.value)


def member(points, hysteresis=TAKEDA_THIN, limits=(np.inf,) * 3, component=Component.PIER_FLEXURE):
    return Member.of(points, damage_limits(*limits), hysteresis, component)


def oscillator(mass, *supports):
    """One mass on supports in parallel."""
    node, stacked = np.zeros(len(supports), dtype=np.int64), side_by_side(list(supports), (1, 1))
    arrays = np.arange(1), cell(float(mass)), np.zeros((1, 1, 1)), stacked, np.ones((1, len(supports)))
    return Model("made up", Direction.TRANSVERSE, *arrays, node, node > 0)
