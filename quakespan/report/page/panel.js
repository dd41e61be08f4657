// What the panel says of a bridge or a corridor. Each section is a list of elements, empty if it has nothing to say.

const LEAST_EXTRAPOLATED_SHARE_SHOWN = 0.005;
const CLASS_CURVE = "class curve"; // the governing component of a bridge whose Hazus curve is the weaker
const CASE_NUMBER = /case \d+: /g; // before a deficiency; it refers to a table of Beck's thesis
const MARK_MEANINGS = {
  assumed: "That is assumed: nobody has recorded this detail of the bridge.",
  "partly assumed": "The bridge is known to have that part, but some of its sizes or strengths are assumed.",
};

function heading(text) {
  return html("h3", {}, text);
}

function paragraph(...parts) {
  return html("p", {}, ...parts);
}

function smallPrint(text) {
  return paragraph(html("small", {}, text));
}

// `returnPeriods` are those of the bridge's hazard curve.
function describeBridge(bridge, returnPeriods) {
  return [
    html("h2", {}, bridgeTitle(bridge)),
    smallPrint(bridgeFacts(bridge).join(" · ")),
    ...rankSection(bridge),
    ...retrofitSection(bridge),
    ...classSection(bridge),
    ...flagSection(bridge),
    ...detailsSection(bridge),
    ...fragilitySection(bridge),
    ...hazardSection(bridge, returnPeriods),
  ];
}

function bridgeFacts(bridge) {
  const facts = [`No. ${bridge.structure_number}`];
  if (bridge.asset_name) facts.push(bridge.asset_name);
  facts.push(...[bridge.county_name, bridge.owner_name && `owner: ${bridge.owner_name}`].filter(Boolean));
  if (bridge.year_built) facts.push(`built ${bridge.year_built}`);
  const structureType = `${words(bridge.material)} ${words(bridge.design)}`.trim();
  if (structureType) facts.push(structureType);
  if (bridge.length_ft) facts.push(`${whole(bridge.length_ft)} ft`);
  if (bridge.main_spans) {
    const spans = bridge.main_spans > 1 ? "spans" : "span";
    facts.push(`${bridge.main_spans} main ${spans}`);
  }
  return facts;
}

function rankSection(bridge) {
  if (!bridge.priority_rank) return [];
  return [
    html("p", { class: "reason" }, bridge.reason),
    heading("Chance of closure"),
    paragraph(closureText(bridge)),
    heading("Expected loss in an average year"),
    lossTable(bridge),
    smallPrint(lossNotes(bridge)),
  ];
}

function retrofitSection(bridge) {
  if (!bridge.retrofit_measure) return [];
  const text = `${words(bridge.retrofit_measure)}, for about ${dollars(bridge.retrofit_cost_usd)}.`;
  return [heading("In the retrofit program"), paragraph(`The measure chosen is ${text}`)];
}

function flagSection(bridge) {
  const deficiencies = bridge.deficiencies?.replaceAll(CASE_NUMBER, "");
  const texts = [
    deficiencies && `Vulnerable details, with the chance that it has each: ${deficiencies}.`,
    LOWER_LEVEL_TEXTS[bridge.lower_level_screen],
    bridge.condition_flags && `Inspection findings, which do not affect its rank: ${bridge.condition_flags}.`,
  ].filter(Boolean);
  if (texts.length === 0) return [];
  return [heading("Deficiencies and condition"), ...texts.map((text) => paragraph(text))];
}

function closureText(bridge) {
  const chance = chanceInYears(bridge.closure_rate);
  const sentences = [`The chance that an earthquake closes it in ${YEARS} years is ${chance}.`];
  const low = chanceInYears(bridge.closure_rate_p10);
  const high = chanceInYears(bridge.closure_rate_p90);
  if (low !== high) sentences.push(`Details that are not recorded could make it ${low} to ${high}.`);
  sentences.push(...weakPointSentences(bridge), groundText(bridge));
  if (bridge.major_crossing) sentences.push("It is a major crossing, whose superstructure is not modelled.");
  return sentences.join(" ");
}

function weakPointSentences(bridge) {
  if (!bridge.governing_component) return [];
  if (bridge.governing_component === CLASS_CURVE) {
    return ["The standard Hazus curve for its type is weaker than its own analysis, and so is used."];
  }
  const direction = bridge.governing_direction ? `, under ${bridge.governing_direction} shaking` : "";
  const weakPoint = `The likeliest weak point of the structure: ${bridge.governing_component}${direction}.`;
  return bridge.governing_mark ? [weakPoint, MARK_MEANINGS[bridge.governing_mark]] : [weakPoint];
}

function groundText(bridge) {
  if (bridge.ground_failure_rate == null) return "Liquefaction is not included.";
  const chance = chanceInYears(bridge.ground_failure_rate);
  return `Liquefaction is included (susceptibility: ${words(bridge.liquefaction)}), and alone gives ${chance}.`;
}

// The parts of the annual loss, their sum, and the part of it that is avoidable. The row that sets the rank is bold.
function lossTable(bridge) {
  const row = (label, amount, style = "") =>
    html("tr", { class: style }, html("td", {}, label), html("td", { class: "number" }, dollars(amount)));
  const rows = [
    row("Repairs", bridge.repair_loss_usd),
    row("Detours for the traffic on it", bridge.traffic_loss_usd),
    row("Detours for the traffic under it", bridge.beneath_loss_usd),
    row("Expected loss", bridge.annual_loss_usd, RANKS_BY_AVOIDABLE_LOSS ? "total" : "total sets-rank"),
  ];
  if (bridge.avoidable_loss_usd != null) {
    const style = RANKS_BY_AVOIDABLE_LOSS ? "sets-rank" : "";
    rows.push(row("Avoidable by design to today's code", bridge.avoidable_loss_usd, style));
  }
  return html("table", {}, rows);
}

function lossNotes(bridge) {
  const sentences = ["Each figure is a cost times its yearly chance. The one in bold sets the rank."];
  if (bridge.essential) sentences.push("All include an extra weight, because it is on an essential route.");
  if (bridge.loss_floor) {
    sentences.push("These are the losses of a new bridge of its kind, since its own come out lower.");
  }
  if (bridge.avoidable_loss_usd != null && bridge.fragility_source.startsWith("hazus")) {
    sentences.push("The avoidable part is an assumption, since this bridge could not be analysed.");
  }
  sentences.push(`On the priority index, from 0 to 100, the expected loss scores ${bridge.priority_index.toFixed(0)}.`);
  if (bridge.safety_rank) sentences.push(`By the danger to people it ranks ${whole(bridge.safety_rank)}.`);
  return sentences.join(" ");
}

function classSection(bridge) {
  const title = heading("Why it has its class");
  if (bridge.screening_class === "no_data") {
    return [title, paragraph(`It could not be screened: ${bridge.screening_rule}. That says nothing of its safety.`)];
  }
  const style = styleOf(bridge);
  const rules = screeningRules(bridge);
  const hasSeveralRules = rules.length > 1;
  let meaning = style.meaning;
  if (isAtLeastYellow(bridge)) meaning += ", but at least yellow";
  if (hasSeveralRules) meaning += ". Of its possible versions, with the unknown details filled in:";

  const items = rules.map((rule) => html("li", {}, ruleText(rule, hasSeveralRules)));
  const section = [title, paragraph(classBadge(style), ": ", meaning), html("ul", {}, items)];
  if (bridge.retrofit_category) section.push(paragraph(fhwaText(bridge)));
  if (bridge.priority_rank) section.push(smallPrint(CLASS_AND_RANK));
  return section;
}

// Reads the rules that decided the bridge's samples, which data.py writes as "class|percent|rule" joined by ";;".
function screeningRules(bridge) {
  if (bridge.rules == null) return [];
  return bridge.rules.split(";;").map((entry) => {
    const [className, percentOfSamples, text] = entry.split("|");
    return { className, percentOfSamples, text };
  });
}

function ruleText(rule, withShare) {
  const text = rule.text.replace("Level 1: ", "");
  if (!withShare) return text;
  const label = CLASS_BY_NAME[rule.className].label.toLowerCase();
  return `${rule.percentOfSamples}% are ${label}: ${text}`;
}

function fhwaText(bridge) {
  let category = bridge.retrofit_category;
  if (bridge.fhwa_exemption?.startsWith("service")) category += " (exempt for its age)";
  return (
    `FHWA's seismic retrofit category is ${category}, on a scale from A (no retrofit needed) to D. ` +
    `FHWA's rating is ${bridge.fhwa_rank.toFixed(1)} out of 100, where higher is worse.`
  );
}

function detailsSection(bridge) {
  let recorded = "nothing";
  if (bridge.recorded) {
    const details = bridge.recorded.split(";").map((detail) => words(detail).replace("=", ": "));
    recorded = details.join("; ");
  }
  const section = [
    heading("Recorded and assumed details"),
    paragraph(html("strong", {}, "Recorded"), ` beyond the inventory: ${recorded}.`),
  ];
  if (bridge.assumed_fields != null) {
    const assumed = bridge.assumed_fields.split(";");
    const summary = html("summary", {}, html("strong", {}, "Assumed"), `: ${assumed.length} details`);
    section.push(html("details", {}, summary, assumed.map(words).join(", ")));
  }
  return section;
}

function fragilitySection(bridge) {
  if (!bridge.extensive_median_g) return [];
  const source = bridge.fragility_source ?? "";
  const hasOwnCurves = source.startsWith("dba") || source.startsWith("detail");
  let caption = hasOwnCurves
    ? "Extensive damage closes it, and the shading shows how far unknown details could move that curve. " +
      "The curves come from an analysis of this bridge"
    : "These are the standard curves for its class in FEMA's Hazus method, not an analysis of this bridge";
  const reasonInBrackets = source.match(/\(.+\)/);
  if (reasonInBrackets) caption += ` ${reasonInBrackets[0]}`;
  const title = heading("Fragility: the chance of damage at each level of shaking");
  return [title, fragilityChart(bridge), smallPrint(`${caption}.`)];
}

function hazardSection(bridge, returnPeriods) {
  if (bridge.hazard0 == null) return [];
  const sds = bridge.sds_g.toFixed(2);
  const sd1 = bridge.sd1_g.toFixed(2);
  const sentences = [
    "Sa(1.0 s) is the spectral acceleration at a period of one second.",
    `The soil is site class ${bridge.site_class} (${bridge.site_class_basis}).`,
    `At a return period of ${whole(RETURN_PERIOD)} years, SDS is ${sds} g and SD1 is ${sd1} g.`,
  ];
  if (bridge.extrapolated_share > LEAST_EXTRAPOLATED_SHARE_SHOWN) {
    const share = percent(bridge.extrapolated_share);
    sentences.push(`${share} of its chance of closure comes from shaking beyond the range of the hazard data.`);
  }
  const title = heading("Hazard: how often the site shakes");
  return [title, hazardChart(bridge, returnPeriods), smallPrint(sentences.join(" "))];
}

function corridorLossSection(corridor) {
  if (corridor.annual_loss_usd == null) return [];
  const sentences = [`A closure would last about ${TWO_FIGURES.format(corridor.days_if_closed)} days.`];
  if (corridor.traffic_if_closed != null) {
    const traffic = TWO_FIGURES.format(corridor.traffic_if_closed);
    const detour = TWO_FIGURES.format(corridor.detour_if_closed_mi);
    sentences.push(`Each closed stretch would send about ${traffic} vehicles a day on a ${detour}-mile detour.`);
    sentences.push(`Allowing for how seldom it closes, that costs ${dollars(corridor.annual_loss_usd)} a year.`);
  }
  return [heading("If it closes"), paragraph(sentences.join(" "))];
}

// `bridgeItems` are list items for the bridges that carry the corridor.
function describeCorridor(corridor, bridgeItems) {
  const facts = [
    `Rank ${whole(corridor.place)}`,
    `${corridor.length_mi.toFixed(1)} miles`,
    `${corridor.bridges} bridges carry or cross it`,
  ];
  const bounds = `${percent(corridor.p_closed_shared)} to ${percent(corridor.p_closed_independent)}`;
  const chances = [
    corridor.p_closed == null
      ? `In ${YEARS} years: ${bounds}.`
      : `In ${YEARS} years: ${percent(corridor.p_closed)}. Simpler lower and upper bounds are ${bounds}.`,
    `If every bridge feels the ${whole(RETURN_PERIOD)}-year shaking at once: ${percent(corridor.p_closed_design)}.`,
  ];
  const chanceItems = chances.map((text) => html("li", {}, text));
  return [
    html("h2", {}, corridor.corridor),
    smallPrint(facts.join(" · ")),
    heading("Chance of closure"),
    html("ul", {}, chanceItems),
    ...corridorLossSection(corridor),
    heading("The bridges that carry it, likeliest to close first"),
    html("ol", {}, bridgeItems),
  ];
}
