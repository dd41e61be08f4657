"""What the product finds for the bridge of docs/example.md, under the names and in the units of that page."""

import numpy as np

from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.hazard.liquefaction import (
    DEPOSITS,
    Deposit,
    hazus_lateral_spread,
    hazus_liquefaction_probability,
)
from quakespan.analysis.hazard.motions.suite import DAMPINGS, PERIOD_STEP
from quakespan.analysis.mechanics import pier_backbones
from quakespan.analysis.mechanics.damping import priestley_spectral_reduction
from quakespan.analysis.mechanics.members import COMPLETE, EXTENSIVE, MODERATE, SLIGHT
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.analysis.methods.indiana import filters, level1
from quakespan.analysis.methods.nettis import bands, fitting, models, pushover, solution
from quakespan.analysis.methods.nettis.fragility import KNOTS, Fragility
from quakespan.analysis.population import deck, piers
from quakespan.analysis.population.bearings import rocker_travel
from quakespan.analysis.population.sampling import take_samples
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.fragility import BestCurves, ground_of
from quakespan.pipeline.stages.inputs.motions import suites_for
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import FOOT, INCH, KIP, KSI, PSI, G

NUMBER = "9900241"
# These count from 0, and the page from 1.
SAMPLE = 7
STEP = 20
MOTION = 75
KNOT = 15
HAZARD_POINTS = np.arange(20, 42, 3)  # every third point of the hazard curve, from 1,000 years
GROUND_POINT = 32
MILLION = 1e6


class ExampleBridge:
    """`lines` has the page's calculations by name, and `grids` its other tables by their first heading."""

    def __init__(self, results):
        self.all_rows = results.bridges
        (self.row,) = results.bridges[results.bridges["structure_number"].str.endswith(NUMBER)].to_dict("records")
        self.lines = {}
        self.grids = {}
        with Store.open(results.folder) as self.store:
            everything = Subjects.load(self.store)
            self.subject = everything.take(np.flatnonzero(everything.table["structure_number"].str.endswith(NUMBER)))
            self.sample = take_samples(self.subject.population()[0], np.array([[SAMPLE]]))
            self.settings = self.store.study.assessment
            ((_, self.suite, _),) = suites_for(self.store, self.subject.table)
            self.models = models.build_models(self.sample, self.settings)
            self.clouds = solution.solve_all(self.models, self.suite, self.settings)

            self._record_and_hazard()
            self._details_and_weights()
            self._screening()
            self._pier()
            self._supports()
            self._demand()
            self._fragility()
            self._rates()
            self._losses()

    def _stored(self, table):
        return self.store.read(table).loc[self.subject.table.index[0]]

    def _record_and_hazard(self):
        bridge = self.subject.bridges
        motion = self.subject.design_motions[1000].iloc[0]
        self.lines |= {
            "Year built": self.row["year_built"],
            "Spans": self.row["main_spans"],
            "Length": bridge.length / FOOT,
            "Longest span": bridge.max_span / FOOT,
            "Deck width": bridge.deck_width / FOOT,
            "Skew": bridge.skew,
            "Traffic": self.row["daily_traffic"],
            "Detour": self._stored("priority")["detour_used"] / FOOT / 5280,
            "Lanes beneath": bridge.lanes_under,
            "Clear height of the columns": bridge.pier_height / FOOT,
            "Support length": bridge.seat_length / INCH,
            "End span": bridge.end_span / FOOT,
            "Site class": self.row["site_class"],
            "Rock motion at 0.2 s": motion["ss"],
            "Rock motion at 1.0 s": motion["s1"],
            "Site factor at 0.2 s": motion["sds"] / motion["ss"],
            "Site factor at 1.0 s": motion["sd1"] / motion["s1"],
            "Site motion at 0.2 s": self.row["sds_g"],
            "Site motion at 1.0 s": self.row["sd1_g"],
        }

    def _details_and_weights(self):
        sample = self.sample
        self.lines |= {
            "Columns in a bent": sample.elements_per_pier,
            "Column diameter": sample.element_depth / INCH,
            "Main steel": 100 * sample.main_steel,
            "Hoops, by volume": 100 * sample.transverse_steel,
            "Bar diameter": sample.bar_diameter / INCH,
            "Lap splice at the footing": sample.splice_length / INCH,
            "Concrete, as specified": sample.concrete_strength / PSI,
            "Concrete, in place": sample.tested_concrete_strength / PSI,
            "Steel, as specified": sample.steel_yield / KSI,
            "Steel, in place": sample.tested_steel_yield / KSI,
            "Bents with fixed bearings": sample.connected_piers,
            "Anchor bolts' strength, over the dead load": sample.fixed_bearing_strength,
            "Rocker radius": sample.rocker_radius / INCH,
            "Rocker width": sample.rocker_width / INCH,
            "Joint opening": sample.joint_gap / INCH,
            "Backwall height": sample.backwall_height / FOOT,
            "Backfill stiffness, over the usual": sample.backfill_stiffness,
            "Deck weight per area": sample.deck_weight / KIP * FOOT**2,
            "Deck": deck.deck_mass(sample) * G / KIP,
            "Deck on one bent": deck.mass_on_pier(sample) * G / KIP,
            "Deck on one abutment": deck.mass_on_abutment(sample) * G / KIP,
            "Cap, 3 ft by 3 ft": piers.cap_weight(sample) / KIP,
            "Columns of one bent": piers.stem_weight(sample) / KIP,
            "Part of a bent that moves with the deck": piers.moving_mass(sample) * G / KIP,
            "Moving weight": self.models[0].mass * G / KIP,
        }

    def _screening(self):
        sample = self.sample
        spectrum = self.subject.spectrum()
        response = level1.respond(sample, spectrum, self.store.study.screening)
        elastic_force = response.stiffness * spectrum.displacement(response.period) / KIP
        verdicts = filters.classify(sample, response, spectrum.sd1, self.store.study.screening)
        fhwa = self._stored("fhwa")
        self.lines |= {
            "Stiffness of the fixed bent": response.stiffness / KIP * INCH,
            "Level 1 period": response.period,
            "Spectral acceleration": response.acceleration,
            "Elastic displacement": spectrum.displacement(response.period) / INCH,
            "Elastic force": elastic_force,
            "Force at first yield": elastic_force / response.longitudinal_yield_ratio,
            "Level 1 displacement": response.displacement / INCH,
            "Shear over strength": response.shear_ratio,
            "Rockers' travel": rocker_travel(sample) / INCH,
            "Class of the eighth sample": filters.CLASSES[verdicts.screening_class.item()],
            "Samples that are yellow": 100 * self.row["p_yellow"],
            "Screening class": self.row["screening_class"],
            "Service life left": self.row["fhwa_service_life_yr"],
            "Retrofit category": self.row["retrofit_category"],
            "Required support length": fhwa["required_seat"] / INCH,
            "Vulnerability rating": self.row["fhwa_v"],
            "Hazard rating": self.row["fhwa_e"],
            "FHWA's rank": self.row["fhwa_rank"],
        }

    def _pier(self):
        element = piers.element(self.sample, Direction.LONGITUDINAL, deck.mass_on_pier(self.sample) * G)
        section = piers.reinforced_section(self.sample, element.section)
        flexure = pier_backbones.nettis_flexure(element, section)
        column = pier_backbones.concrete_backbone(element, section)
        ultimate, _ = pier_backbones.ultimate_displacement(element, section, flexure)
        columns = self.sample.elements_per_pier
        self.lines |= {
            "Height to the bearings": element.height / INCH,
            "Axial load on a column": element.axial_load / KIP,
            "Nominal moment": flexure.nominal_force * element.height / KIP / INCH,
            "Yield curvature": flexure.yield_curvature * INCH,
            "Depth of the neutral axis": flexure.neutral_axis / INCH,
            "Strength of a bent": columns * flexure.strength / KIP,
            "Slope after yield": columns * flexure.hardening_stiffness / KIP * INCH,
            "Strain penetration": flexure.strain_penetration / INCH,
            "Yield displacement": flexure.yield_displacement / INCH,
            "Plastic hinge length": flexure.hinge_length / INCH,
            "Lap's strength over the bar's": flexure.splice_ratio,
            "Ultimate displacement": ultimate / INCH,
        }
        for state, name in enumerate(DAMAGE_STATES):
            self.lines[f"Bent: {name} damage"] = column.limits[..., state] / INCH

    def _supports(self):
        supports = self.models[0].supports
        fixed, expansion, abutment, backfill = range(4)
        force = supports.force[0, :, 1] / KIP
        displacement = supports.displacement[0, :, 1] / INCH
        limits = self.clouds[0].limits[0] / INCH
        self.lines |= {
            "Their deflection when the bent yields": displacement[fixed] - self.lines["Yield displacement"],
            "Rockers on a bent": force[expansion],
            "Movement at which those roll": displacement[expansion],
            "Rockers on an abutment": force[abutment],
            "Strength of the backfill": force[backfill],
            "Movement at which it yields": displacement[backfill],
            "Movement that unseats the deck": supports.limits[0, abutment, COMPLETE] / INCH,
            "Half of the seat used": supports.limits[0, abutment, EXTENSIVE] / INCH,
            "Limit of slight damage": limits[SLIGHT],
            "Limit of moderate damage": limits[MODERATE],
            "Limit of extensive damage": limits[EXTENSIVE],
            "Limit of complete damage": limits[COMPLETE],
        }

    def _demand(self):
        model = self.models[0]
        capacity = pushover.push(model, pushover.even_steps(model, self.settings.steps))
        movement = capacity.displacement[0] / INCH
        force = capacity.shear[0] / KIP
        period = capacity.effective_period[0]
        damping = capacity.damping[0]
        reduction = priestley_spectral_reduction(damping)

        def spectral_displacement(step):
            spectra = self.suite.broadened[..., MOTION]
            periods = PERIOD_STEP * np.arange(spectra.shape[1])
            at_period = [np.interp(period[step], periods, spectrum) for spectrum in spectra]
            return np.interp(damping[step], DAMPINGS, at_period) / INCH

        self.lines |= {
            "Initial stiffness": force[0] / movement[0],
            "Initial period": period[0],
            "Movement at this step": movement[STEP],
            "Total force": force[STEP],
            "Damping of the bridge": damping[STEP],
            "Area under the capacity curve": np.trapezoid([0, *force[: STEP + 1]], [0, *movement[: STEP + 1]]),
            "Effective period": period[STEP],
            "Reduction for damping": reduction[STEP],
            "Strength of the motion": self.suite.at(np.array(1.0))[MOTION],
            "Its spectral displacement at that period": spectral_displacement(STEP),
            "Movement at the step before": movement[STEP - 1],
            "What the motion asks there": reduction[STEP - 1] * spectral_displacement(STEP - 1),
            "Demand": self.clouds[0].demand[0, MOTION] / INCH,
        }

    def _fragility(self):
        strengths = self.suite.at(np.array(1.0))
        longitudinal, transverse = (
            fitting.regress(cloud.demand, cloud.limits, np.zeros(1, dtype=int), strengths[None], self.settings)
            for cloud in self.clouds
        )
        passes_limit = self.clouds[0].demand[0] > self.clouds[0].limits[0, EXTENSIVE]
        groups = np.split(np.arange(len(strengths)), [60, 70, 80, 90])
        self.grids["Motions"] = [
            [strengths[group[0]], strengths[group[-1]], len(group), passes_limit[group].sum()] for group in groups
        ]
        for name, probability in {"Longitudinal": longitudinal, "Transverse": transverse}.items():
            median, dispersion = Fragility(probability[0, EXTENSIVE]).lognormal()
            self.lines |= {
                f"{name} median": median,
                f"{name} dispersion": dispersion,
                f"{name} chance of closure": probability[0, EXTENSIVE, KNOT],
            }
        mean_curves = BestCurves.load(self.store, self.subject).under(KNOTS[None], KNOTS[None])[0]
        self.lines |= {
            "One strength of shaking": KNOTS[KNOT],
            "Mean of the 50 samples' chances": mean_curves[EXTENSIVE, KNOT],
        }
        self.grids["Fragility curve"] = [
            [self.row[f"{state}_median_g"], self.row[f"{state}_dispersion"]] for state in DAMAGE_STATES
        ]

    def _rates(self):
        curves = self.subject.curves
        ground = ground_of(self.subject)
        magnitude = np.array([[self._stored("ground_risk")["liquefaction_magnitude"]]])
        by_shaking = BestCurves.load(self.store, self.subject).structure_under_hazard(bands.MEAN)[0, EXTENSIVE]
        by_ground = ground.exceedance(curves.pga, magnitude)[0, EXTENSIVE]

        step = np.log(2)  # Every third point's rate is half of the last one's, very nearly.
        weights = step * RATES[HAZARD_POINTS]
        weights[-1] = (step / 2 + 1) * RATES[HAZARD_POINTS[-1]]
        at_points = np.array([curves.sa_1s[0], by_shaking, curves.pga[0], by_ground])[:, HAZARD_POINTS]
        self.grids["Point"] = np.column_stack([1 / RATES[HAZARD_POINTS], MILLION * weights, *at_points])

        shaking = self._stored("assessed_risk")
        added = self._stored("ground_risk")
        today = self._stored("redesigned_risk")
        self.grids["Damage"] = [
            MILLION
            * np.array([shaking[rate], added[f"added_{rate}"], shaking[rate] + added[f"added_{rate}"], today[rate]])
            for rate in (f"{state}_rate" for state in DAMAGE_STATES)
        ]

        deposit = Deposit(*DEPOSITS[self.row["liquefaction"]])
        pga = curves.pga[0, GROUND_POINT]
        self.lines |= {
            "Magnitude": magnitude,
            "Chance of liquefaction": hazus_liquefaction_probability(deposit, pga, magnitude, ground.water_depth),
            "Lateral spread": hazus_lateral_spread(deposit, pga, magnitude) / INCH,
            "Chance of closure by the ground": by_ground[GROUND_POINT],
            "Closures by shaking, from all 61 points": MILLION * shaking["closure_rate"],
            "Closures added by the ground, from all 61": MILLION * added["added_extensive_rate"],
            "Return period of closure": 1 / self.row["closure_rate"],
            "Chance of closure in 50 years": 100 * self.row["p_closed_50yr"],
        }

    def _losses(self):
        costs = study_consequences(self.store, self.subject)
        priority = self._stored("priority")
        shaking = self._stored("assessed_risk")
        by_rank = self.all_rows.set_index("priority_rank")["avoidable_loss_usd"]
        whole_cost = (costs.repair + costs.traffic + costs.beneath)[0]
        self.lines |= {
            "Seats' share of extensive damage by shaking": shaking["extensive_seat_share"],
            "Seats' share of complete damage by shaking": shaking["complete_seat_share"],
            "Days closed by extensive damage": priority["days_extensive"],
            "Days closed by complete damage": priority["days_complete"],
            "Minutes added to a trip": priority["detour_minutes"],
            "Cost of one trip": costs.usd_per_vehicle,
            "Cost of a day's closure": priority["daily_detour_cost"],
            "Cost of blocking the road beneath": costs.beneath[0, COMPLETE],
            "Replacement cost": priority["cost_used"],
            **{f"Cost of {name} damage": whole_cost[state] / MILLION for state, name in enumerate(DAMAGE_STATES)},
            "Annual loss": priority["annual_loss"],
            "Annual loss if designed today": priority["loss_if_built_today"],
            "Avoidable loss": priority["avoidable_loss"],
            "Avoidable loss of the bridge above it": by_rank[self.row["priority_rank"] - 1],
            "Avoidable loss of the bridge below it": by_rank[self.row["priority_rank"] + 1],
            "Bridges with a greater avoidable loss": (by_rank > self.row["avoidable_loss_usd"]).sum(),
            "Rank": self.row["priority_rank"],
            "Best likely rank": self.row["rank_p10"],
            "Worst likely rank": self.row["rank_p90"],
            "Rank on firm ground": priority["rank_without_ground"],
            "Priority index": priority["priority_index"],
            "Safety rank": self.row["safety_rank"],
        }
