// What the charts share: their colours, and being drawn again in place as the data changes.
/* global Chart */
/* exported AXIS_WIDTH, colour, flowColour, faded, drawChart, axis, strokePath, arrow, caption */
"use strict";

// None is near the colours of link quality.
const FLOW_COLOURS =
  ["#0072b2", "#b5379b", "#8a5a2b", "#00a0c6", "#5a48c8", "#e0719e", "#1f3d7a", "#7d8f00"];
const AXIS_WIDTH = 58; // the same in every chart, so that their times line up

const palette = new Map();

function colour(name) {
  if (!palette.has(name))
    palette.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
  return palette.get(name);
}

// A circuit that the stack opened for itself has no flow.
function flowColour(flow) {
  return flow === null ? colour("carrier") : FLOW_COLOURS[flow % FLOW_COLOURS.length];
}

function faded(shade, opacity) {
  return shade + Math.round(255 * opacity).toString(16).padStart(2, "0");
}

function paint(chart, layer) {
  if (!chart.painting || !chart.painting[layer])
    return;
  const {ctx, scales} = chart;
  ctx.save();
  ctx.lineCap = ctx.lineJoin = "round";
  chart.painting[layer](chart,
    (x, y) => [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)]);
  ctx.restore();
}

// `under` and `over` paint beneath and above the datasets. Each is given the chart, and a function
// from values to pixels.
function drawChart(id, {type, datasets, options, under, over}) {
  const chart = Chart.getChart(id) || new Chart(id, {type, data: {datasets: []}});
  const struckOut = new Set(
    chart.data.datasets.filter((_, i) => !chart.isDatasetVisible(i)).map(set => set.label));
  chart.data.datasets = datasets.map(set => ({...set, hidden: struckOut.has(set.label)}));
  chart.options = options;
  chart.painting = {under, over};
  chart.update();
}

function axis(unit, settings) {
  return {title: {display: true, text: unit}, ticks: {maxTicksLimit: 7, precision: 0}, ...settings};
}

function strokePath(ctx, points) {
  ctx.beginPath();
  for (const point of points)
    ctx.lineTo(...point);
  ctx.stroke();
}

function arrow(ctx, from, to) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const barb = turn => [to[0] - 8 * Math.cos(angle + turn), to[1] - 8 * Math.sin(angle + turn)];
  strokePath(ctx, [from, to]);
  strokePath(ctx, [barb(-0.4), to, barb(0.4)]);
}

// Text that stays legible over lines.
function caption(ctx, text, [x, y], {shade = colour("ink"), align = "center", halo = true} = {}) {
  Object.assign(ctx, {
    font: `600 11px ${Chart.defaults.font.family}`, textAlign: align, textBaseline: "middle",
    strokeStyle: colour("card"), lineWidth: 13, lineCap: "round", fillStyle: shade,
  });
  if (halo) {
    const width = ctx.measureText(text).width, left = align === "left" ? x : x - width / 2;
    ctx.setLineDash([]);
    strokePath(ctx, [[left + 3, y], [left + width - 3, y]]);
  }
  ctx.fillText(text, x, y);
}

Chart.register({
  id: "painting",
  beforeDatasetsDraw: chart => paint(chart, "under"),
  afterDatasetsDraw: chart => paint(chart, "over"),
});
Object.assign(Chart.defaults, {
  color: colour("muted"), borderColor: colour("rule"), animation: false, maintainAspectRatio: false,
});
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.plugins.legend.align = "end";
Object.assign(Chart.defaults.plugins.legend.labels, {boxWidth: 12, boxHeight: 8, padding: 8});
