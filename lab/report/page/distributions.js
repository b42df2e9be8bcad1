// Cumulative distributions: of each flow's delay, and of handoff latency by cause.
/* global colour, flowColour, drawChart, axis, fixed, route, put */
/* exported showDistributions */
"use strict";

const CURVES_MAX = 8;
const DOTTED_VALUES_MAX = 40;
const CAUSE_SHADES = {soft: "handoff", hard: "lost", predicted: "good"};

// Milliseconds go on a logarithmic axis when they span more than this ratio.
const LINEAR_SPAN_MAX = 30;

function drawDistribution(id, curves) {
  document.getElementById(id).closest("figure").hidden = curves.length === 0;
  const values = curves.flatMap(curve => curve.data.map(point => point.x)).sort((a, b) => a - b);
  const wide = values[0] > 0 && values[values.length - 1] / values[0] > LINEAR_SPAN_MAX;
  const isRound = value => /^[0.]*[125]0*$/.test(String(value));
  drawChart(id, {
    type: "scatter",
    datasets: curves.map(({shade, ...curve}) => ({
      showLine: true, borderWidth: 2, pointRadius: 0, borderColor: shade, backgroundColor: shade,
      ...curve,
    })),
    options: {
      interaction: {mode: "nearest", axis: "xy", intersect: false},
      scales: {
        x: axis("ms", wide
          ? {type: "logarithmic",
            ticks: {maxRotation: 0, callback: value => isRound(value) ? value : null}}
          : {type: "linear", beginAtZero: true, grace: "5%"}),
        y: {min: 0, max: 100, ticks: {stepSize: 25, callback: share => `${share}%`}},
      },
      plugins: {tooltip: {callbacks: {label: ({dataset, parsed}) =>
        `${dataset.label}: ${Math.round(parsed.y)}% within ${fixed(parsed.x, 1, "ms")}`}}},
    },
  });
}

// Of too many flows, some spread evenly from the quickest to the slowest.
function delayCurves({timeline, result}) {
  const flows = timeline.flows.map(({delay_percentiles_ms: delays}, index) => ({delays, index}))
    .filter(flow => flow.delays.length).sort((a, b) => a.delays[95] - b.delays[95]);
  const shown = flows.length <= CURVES_MAX ? flows : Array.from({length: CURVES_MAX},
    (_, i) => flows[Math.round(i * (flows.length - 1) / (CURVES_MAX - 1))]);
  put("delays-summary", shown.length < flows.length
    ? `${shown.length} of ${flows.length} flows, from the quickest to the slowest` : "by flow");
  return shown.sort((a, b) => a.index - b.index).map(({delays, index}) => ({
    label: route([result.flows[index].from, result.flows[index].to]),
    shade: flowColour(index), data: delays.map((x, y) => ({x, y})),
  }));
}

function latencyCurves({handoffs}) {
  return Object.entries(CAUSE_SHADES).flatMap(([cause, shade]) => {
    const latencies = handoffs.filter(handoff => handoff.cause === cause)
      .map(handoff => handoff.latency_ms).sort((a, b) => a - b);
    const data = latencies.flatMap(
      (x, i) => [i, i + 1].map(below => ({x, y: 100 * below / latencies.length})));
    const pointRadius = data.map((_, i) => i % 2 && latencies.length <= DOTTED_VALUES_MAX ? 3 : 0);
    return data.length
      ? [{label: `${cause} (${latencies.length})`, shade: colour(shade), data, pointRadius}] : [];
  });
}

function showDistributions(data) {
  const delays = delayCurves(data), latencies = latencyCurves(data.result);
  document.getElementById("distributions").hidden = delays.length + latencies.length === 0;
  drawDistribution("delays", delays);
  drawDistribution("latencies", latencies);
}
