// How numbers, names and screening classes are written. CLASSES and YEARS are set in page.html.

const WHOLE_NUMBER = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const TWO_FIGURES = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });
const COMPACT_NUMBER = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

const CLASS_BY_NAME = Object.fromEntries(CLASSES.map((style) => [style.name, style]));
const UNSCREENED = { label: "Not screened yet", colour: "#555555", mark: "○", meaning: "" };

function whole(value) {
  return value == null ? "" : WHOLE_NUMBER.format(value);
}

function dollars(amount) {
  return `$${whole(amount)}`;
}

function percent(share) {
  if (share > 0 && share < 0.0001) return "under 0.01%";
  return `${TWO_FIGURES.format(100 * share)}%`;
}

// The chance of at least one event in YEARS years, if events follow a Poisson process: P = 1 − exp(−rate · years).
function chanceInYears(annualRate) {
  if (annualRate == null) return "";
  return percent(-Math.expm1(-YEARS * annualRate));
}

// Turns a name such as "steel_continuous" into "steel continuous".
function words(name) {
  return (name ?? "").replaceAll("_", " ");
}

function bridgeTitle(bridge) {
  return `${bridge.facility_carried ?? "?"} over ${bridge.feature_crossed ?? "?"}`;
}

function styleOf(bridge) {
  return CLASS_BY_NAME[bridge.screening_class] ?? UNSCREENED;
}

function isAtLeastYellow(bridge) {
  return bridge.screening_class === "undetermined" && bridge.least_class === "yellow";
}

// A screening class's coloured mark, followed by its label.
function classBadge(style) {
  const mark = html("b", { style: `color:${style.colour}`, "aria-hidden": true }, style.mark);
  return html("span", { class: "whole" }, mark, " ", style.label);
}
