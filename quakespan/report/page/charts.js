// Line charts, drawn as SVG: a bridge's fragility and hazard curves, and a retrofit program's benefit.

// The chart's size, and the edges of the plot within it, in SVG units from the top left.
const CHART = { width: 520, height: 240 };
const PLOT = { left: 56, right: 444, top: 10, bottom: 200 };

// Returns round ticks from zero to at least `highest`, in at most six steps of 1, 2 or 5 times a power of ten.
function roundTicks(highest) {
  const powerOfTen = 10 ** Math.floor(Math.log10(highest / 4));
  const factor = [1, 2, 5, 10].find((candidate) => highest / (candidate * powerOfTen) <= 6);
  const step = factor * powerOfTen;
  const stepCount = Math.ceil(highest / step - 1e-9); // the small margin keeps rounding from adding a step
  const ticks = [];
  for (let i = 0; i <= stepCount; i++) {
    ticks.push(Number((i * step).toPrecision(6)));
  }
  return ticks;
}

// Returns a function that places a value between `start`, for the axis's first tick, and `end`, for its last.
function axisScale(axis, start, end) {
  const transform = axis.isLogarithmic ? Math.log : (value) => value;
  const low = transform(axis.ticks[0]);
  const high = transform(axis.ticks.at(-1));
  return (value) => start + ((end - start) * (transform(value) - low)) / (high - low);
}

class Chart {
  // Each axis has `ticks`, a `label` and a function `format` for its ticks. It may set `isLogarithmic`.
  constructor(name, xAxis, yAxis) {
    this.x = axisScale(xAxis, PLOT.left, PLOT.right);
    this.y = axisScale(yAxis, PLOT.bottom, PLOT.top);
    this.element = svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": name });
    this.drawAxes(xAxis, yAxis);
  }

  add(tag, attributes, text = null) {
    this.element.append(svg(tag, attributes, text));
  }

  drawAxes(xAxis, yAxis) {
    for (const tick of yAxis.ticks) {
      const y = this.y(tick);
      this.add("line", { x1: PLOT.left, x2: PLOT.right, y1: y, y2: y, stroke: COLOURS.line });
      this.add("text", { x: PLOT.left - 6, y: y + 4, "text-anchor": "end" }, yAxis.format(tick));
    }
    for (const tick of xAxis.ticks) {
      this.add("text", { x: this.x(tick), y: PLOT.bottom + 16, "text-anchor": "middle" }, xAxis.format(tick));
    }
    const centre = (PLOT.left + PLOT.right) / 2;
    this.add("text", { x: centre, y: CHART.height - 4, "text-anchor": "middle" }, xAxis.label);
    const upright = `translate(11,${PLOT.bottom / 2}) rotate(-90)`;
    this.add("text", { transform: upright, "text-anchor": "middle" }, yAxis.label);
  }

  // Turns [x, y] points, in the axes' own units, into an SVG path.
  pathThrough(points) {
    return "M" + points.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`).join("L");
  }

  drawPath(path, style = {}) {
    this.add("path", { d: path, fill: "none", stroke: COLOURS.blue, "stroke-width": 2.5, ...style });
  }

  drawCurve(points, style = {}) {
    this.drawPath(this.pathThrough(points), style);
  }

  // Shades the area between two curves.
  drawBand(oneEdge, otherEdge) {
    const outline = [...oneEdge, ...otherEdge.toReversed()];
    this.add("path", { d: this.pathThrough(outline), fill: COLOURS.paleBlue, opacity: 0.6 });
  }

  // Marks the value `x` with a vertical line. `labelY` is in SVG units.
  drawMarker(x, label, labelY) {
    const position = this.x(x).toFixed(1);
    const path = `M${position},${PLOT.bottom.toFixed(1)}L${position},${PLOT.top.toFixed(1)}`;
    this.drawPath(path, { stroke: COLOURS.orange, "stroke-width": 1.5 });
    this.add("text", { x: this.x(x) + 4, y: labelY, fill: COLOURS.darkOrange }, label);
  }

  // Puts a sample of a line and its label in the right margin.
  drawLegendEntry(row, label, style) {
    const x = PLOT.right + 8;
    const y = 24 + 36 * row;
    this.drawPath(`M${x},${y}h44`, style);
    this.add("text", { x, y: y + 15 }, label);
  }
}

function dashed(pattern) {
  return { stroke: COLOURS.soft, "stroke-width": 1.2, "stroke-dasharray": pattern };
}

// Extensive damage closes a bridge, so its curve is the solid one.
const DAMAGE_STATE_LINES = [
  { state: "slight", style: dashed("2 3") },
  { state: "moderate", style: dashed("6 3") },
  { state: "extensive", style: {} },
  { state: "complete", style: dashed("10 3 2 3") },
];
const STRONGEST_SHAKING_CHARTED = 6; // g
const CURVE_SEGMENTS = 80;

// A logistic approximation of the standard normal distribution Φ. Its error, under 0.0002, is less than a pixel.
function normalCdf(z) {
  return 1 / (1 + Math.exp(-1.5976 * z - 0.070566 * z ** 3));
}

// Returns points of a lognormal fragility curve, P = Φ(ln(Sa / median) / dispersion), with Sa and the median in g.
function fragilityCurve(median, dispersion, highestShaking) {
  const offset = 0.01; // of a segment, since zero has no logarithm
  const points = [];
  for (let i = 0; i <= CURVE_SEGMENTS; i++) {
    const shaking = (highestShaking * (i + offset)) / (CURVE_SEGMENTS + offset);
    points.push([shaking, normalCdf(Math.log(shaking / median) / dispersion)]);
  }
  return points;
}

function fragilityChart(bridge) {
  // The axis runs well past the median of the strongest closure curve.
  const ticks = roundTicks(Math.min(1.8 * bridge.extensive_median_p90_g, STRONGEST_SHAKING_CHARTED));
  const highestShaking = ticks.at(-1);
  const xAxis = { ticks, label: "Shaking, Sa(1.0 s) in g", format: String };
  const yAxis = { ticks: [0, 0.25, 0.5, 0.75, 1], label: "Chance of this state or worse", format: percent };
  const chart = new Chart("Fragility curves", xAxis, yAxis);

  const weak = fragilityCurve(bridge.extensive_median_p10_g, bridge.extensive_dispersion_p10, highestShaking);
  const strong = fragilityCurve(bridge.extensive_median_p90_g, bridge.extensive_dispersion_p90, highestShaking);
  chart.drawBand(weak, strong);

  for (const [row, { state, style }] of DAMAGE_STATE_LINES.entries()) {
    const median = bridge[`${state}_median_g`];
    const dispersion = bridge[`${state}_dispersion`];
    chart.drawCurve(fragilityCurve(median, dispersion, highestShaking), style);
    chart.drawLegendEntry(row, state, style);
  }
  if (bridge.sd1_g < highestShaking) {
    chart.drawMarker(bridge.sd1_g, `${whole(RETURN_PERIOD)}-year shaking`, chart.y(0.93));
  }
  return chart.element;
}

// The bridge's `hazard0`, `hazard1` and so on hold Sa(1.0 s) at each of the return periods.
function hazardChart(bridge, returnPeriods) {
  const shaking = returnPeriods.map((_, i) => bridge[`hazard${i}`]);
  const xAxis = {
    ticks: [100, 300, 1000, 3000, 10000, returnPeriods.at(-1)],
    isLogarithmic: true,
    label: "Return period, in years",
    format: TWO_FIGURES.format,
  };
  const yAxis = { ticks: roundTicks(Math.max(shaking.at(-1), 0.001)), label: "Sa(1.0 s) in g", format: String };
  const chart = new Chart("Hazard curve", xAxis, yAxis);
  chart.drawCurve(returnPeriods.map((years, i) => [years, shaking[i]]));
  return chart.element;
}

function compactDollars(amount) {
  return `$${COMPACT_NUMBER.format(amount)}`;
}

// Draws into the figure of page.html, whose data attributes hold the curve and say whether the benefit is in dollars.
function drawBudgetChart(figure) {
  const { x: budgets, y: benefits, spent } = JSON.parse(figure.dataset.curve);
  const xAxis = { ticks: roundTicks(Math.max(...budgets, spent)), label: "Budget", format: compactDollars };
  const ticks = roundTicks(Math.max(...benefits, 1e-9)); // the axis needs some height even if nothing is gained
  const yAxis = figure.dataset.dollars
    ? { ticks, label: "Loss avoided", format: compactDollars }
    : { ticks, label: "Fewer emergency corridors closed", format: String };

  const chart = new Chart("Benefit against budget", xAxis, yAxis);
  chart.drawCurve(budgets.map((budget, i) => [budget, Math.max(benefits[i], 0)]));
  chart.drawMarker(spent, "this program", PLOT.bottom - 10);
  figure.append(chart.element);
}
