// Link SNR, layers received and delay: three charts on one time axis, crossed by the handoffs.
/* global Chart, AXIS_WIDTH, colour, drawChart, axis, strokePath, fixed, route, offer, seek */
/* global featuredHandoff */
/* exported showTimeline, markTime */
"use strict";

// Okabe and Ito's colours, which stay apart under colour blindness, and two greys.
const LINK_COLOURS =
  ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#444444", "#999999"];
const LABEL_HEIGHT = 22;
const SILENCE_S = 1; // a line breaks where nothing was measured for this long
const TIME_CHARTS = ["snr", "layers", "delay"];

let markedTime = null;

function faultLabel(fault) {
  return "latency_ms" in fault
    ? `${fault.cause} handoff, ${fixed(fault.latency_ms, 1, "ms")}`
    : `${fault.cause} fault on ${route(fault.link)}, not mended`;
}

// Labels that would run into the one before are left to the table of handoffs.
function drawFaultLabel(chart, fault, x, freeFrom) {
  const {ctx, chartArea} = chart;
  const width = ctx.measureText(faultLabel(fault)).width + 12;
  const left = Math.min(x, chartArea.right - width);
  if (left < freeFrom)
    return freeFrom;
  ctx.fillRect(left, chartArea.top, width, LABEL_HEIGHT);
  ctx.fillStyle = colour("card");
  ctx.fillText(faultLabel(fault), left + 6, chartArea.top + LABEL_HEIGHT / 2 + 1);
  return left + width + 2;
}

// A handoff is a band as wide as its latency.
function paintFaults(chart, faults, labelled) {
  const {ctx, chartArea, scales} = chart;
  let freeFrom = 0;
  ctx.font = `bold 12px ${Chart.defaults.font.family}`;
  ctx.textBaseline = "middle";
  for (const fault of faults) {
    const x = scales.x.getPixelForValue(fault.at_s);
    const end = scales.x.getPixelForValue(fault.at_s + (fault.latency_ms || 0) / 1000);
    const top = chartArea.top + (labelled && x < freeFrom ? LABEL_HEIGHT : 0);
    ctx.fillStyle = colour("latency_ms" in fault ? "handoff" : "muted");
    ctx.globalAlpha = 0.3;
    ctx.fillRect(x, top, end - x, chartArea.bottom - top);
    ctx.globalAlpha = 1;
    ctx.fillRect(x, top, 1.5, chartArea.bottom - top);
    if (labelled)
      freeFrom = drawFaultLabel(chart, fault, x, freeFrom);
  }
}

function paintMarkedTime({ctx, chartArea, scales}) {
  const x = scales.x.getPixelForValue(markedTime);
  ctx.strokeStyle = colour("ink");
  ctx.setLineDash([2, 4]);
  strokePath(ctx, [[x, chartArea.top], [x, chartArea.bottom]]);
}

// Shows where the slider stands.
function markTime(time) {
  markedTime = time;
  TIME_CHARTS.map(id => Chart.getChart(id)).filter(Boolean).forEach(chart => chart.draw());
}

function drawAgainstTime(id, type, datasets, options, faults) {
  drawChart(id, {type, datasets, options, under: paintMarkedTime,
    over: chart => paintFaults(chart, faults, id === "snr")});
}

function chartOptions(data, y) {
  return {
    onClick: ({x}, _, {scales}) => seek(scales.x.getValueForPixel(x)),
    interaction: {mode: "nearest", axis: "xy", intersect: false},
    layout: {autoPadding: false},
    elements: {point: {radius: 0}, line: {borderWidth: 1.5}},
    spanGaps: Math.max(SILENCE_S, 1.5 * data.timeline.step_s),
    plugins: {tooltip: {callbacks: {title: ([item]) => fixed(item.parsed.x, 2, "s")}}},
    scales: {
      x: {
        type: "linear", min: 0, max: data.result.duration_s, offset: false, stacked: y.stacked,
        grid: {offset: false},
        ticks: {callback: time => `${+time.toFixed(3)} s`, maxRotation: 0, align: "inner"},
      },
      y: {...y, afterFit: fitted => Object.assign(fitted, {width: AXIS_WIDTH})},
    },
  };
}

// Points with no neighbour to join get a dot, or they would not show.
function series(data, label, values, shade) {
  const step = data.timeline.step_s;
  const points = values.map((y, i) => ({x: Math.min((i + 0.5) * step, data.result.duration_s), y}))
    .filter(point => point.y !== null);
  const joined = (a, b) => a && b && b.x - a.x <= Math.max(SILENCE_S, 1.5 * step);
  const pointRadius = points.map(
    (point, i) => joined(points[i - 1], point) || joined(point, points[i + 1]) ? 0 : 2);
  return {label, data: points, pointRadius, borderColor: shade, backgroundColor: shade};
}

// The links that failed under the flow, then those of its paths; failing those, the busiest.
function linksToShow(data, flow, faults) {
  const hops = nodes => (nodes || []).slice(1).map((to, i) => route([nodes[i], to]));
  const nameOf = link => route([link.from, link.to]);
  const known = new Map(data.timeline.links.map(link => [nameOf(link), link]));
  const paths = [...faults.map(fault => fault.link), flow && flow.path,
    ...faults.map(fault => fault.path)];
  let names = [...new Set(paths.flatMap(hops))].filter(name => known.has(name));
  if (names.length === 0) {
    names = [...data.result.links].sort((a, b) => b.packet_tries - a.packet_tries)
      .map(nameOf).filter(name => known.has(name));
  }
  return names.slice(0, LINK_COLOURS.length).map(name => [name, known.get(name).snr_db]);
}

function snrChart(data, flow, faults) {
  const failed = new Set(faults.map(fault => route(fault.link)));
  const datasets = linksToShow(data, flow, faults).map(([name, values], i) => ({
    ...series(data, name, values, LINK_COLOURS[i]), borderWidth: failed.has(name) ? 2.5 : 1.25,
  }));
  const highest = Math.max(data.warning_snr_db, ...datasets.flatMap(set => set.data.map(p => p.y)));
  datasets.push({
    label: `weak below ${data.warning_snr_db} dB`,
    data: [0, data.result.duration_s].map(x => ({x, y: data.warning_snr_db})),
    spanGaps: true, borderColor: colour("muted"), backgroundColor: colour("card"),
    borderWidth: 1, borderDash: [4, 4],
  });
  const options = chartOptions(data, axis("dB", {suggestedMin: 0, suggestedMax: 1.15 * highest}));
  drawAgainstTime("snr", "line", datasets, options, faults);
}

function layersChart(data, lines, faults) {
  const datasets = [["full", lines.full, "full"], ["base only", lines.base_only, "base-only"],
    ["lost", lines.lost, "lost"]].map(([label, values, shade]) => ({
    ...series(data, label, values, colour(shade)), barPercentage: 1, categoryPercentage: 1,
  }));
  const options = chartOptions(data, axis(`per ${data.timeline.step_s} s`, {stacked: true}));
  options.interaction = {mode: "index", intersect: false};
  drawAgainstTime("layers", "bar", datasets, options, faults);
}

function delayChart(data, lines, faults) {
  const datasets = [series(data, "mean", lines.mean_delay_ms, colour("accent")),
    series(data, "longest", lines.max_delay_ms, "#a9b4c2")];
  const options = chartOptions(data, axis("ms", {beginAtZero: true}));
  drawAgainstTime("delay", "line", datasets, options, faults);
}

function drawCharts(data, index) {
  const {flows, handoffs, unmended_faults: unmended} = data.result;
  const faults = [...handoffs, ...unmended].filter(fault => fault.flow === index)
    .sort((a, b) => a.at_s - b.at_s);
  const lines = data.timeline.flows[index];
  snrChart(data, flows[index], faults);
  if (lines) {
    layersChart(data, lines, faults);
    delayChart(data, lines, faults);
  }
}

function showTimeline(data) {
  const flows = data.result.flows.slice(0, data.timeline.flows.length);
  for (const figure of document.querySelectorAll(".of-flow"))
    figure.hidden = flows.length === 0;
  const {flow: featured} = featuredHandoff(data.result) || {};
  const choice = offer("flow-choice",
    flows.map((flow, i) => `Flow ${i}: ${flow.service}, ${route([flow.from, flow.to])}`),
    featured < flows.length ? featured : 0);
  choice.onchange = () => drawCharts(data, choice.selectedIndex);
  drawCharts(data, choice.selectedIndex);
}
