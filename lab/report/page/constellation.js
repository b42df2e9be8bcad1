// One burst's received symbols over the ideal points, with the pairs that merging joins.
/* global colour, faded, drawChart, strokePath, element, fixed, route, put */
/* exported drawConstellation */
"use strict";

const REACH = 1.8;
const UNIFORM_THETA = 22.5;

function onCircle(degrees) {
  return {x: Math.cos(degrees * Math.PI / 180), y: Math.sin(degrees * Math.PI / 180)};
}

// The points of a mode, grouped by what the base layer can tell apart.
function idealGroups(mode, theta) {
  const diagonals = [45, 135, 225, 315];
  if (mode === "layered")
    return diagonals.map(angle => [onCircle(angle - theta), onCircle(angle + theta)]);
  const angles = {
    bpsk: [0, 180],
    qpsk: diagonals,
    "8psk": diagonals.flatMap(angle => [angle - UNIFORM_THETA, angle + UNIFORM_THETA]),
  };
  return angles[mode.slice(0, 4)].map(angle => [onCircle(angle)]);
}

function verdict({mode, had_extra: hadExtra, extra_passed: passed}) {
  if (mode !== "layered" || !hadExtra)
    return "It had one layer, which passed.";
  return passed ? "Both layers passed: the two points of each pair could be told apart."
    : "The pairs have merged: the base layer passed, and the extra layer was lost.";
}

function describeBurst(burst, hasSamples) {
  if (burst) {
    return [element("b", {}, `${route([burst.from, burst.to])}, ${burst.mode}, ` +
      `${fixed(burst.snr_db, 1, "dB")}. `), verdict(burst)];
  }
  return [hasSamples ? "No burst was decoded at this time. "
    : "The frame channel makes no samples, so there are no received symbols. ",
  "These are the ideal points of the layered mode, with its pairs joined."];
}

function drawConstellation({theta_degrees: theta, has_samples: hasSamples}, burst) {
  const groups = idealGroups(burst ? burst.mode : "layered", theta);
  const merged = burst && burst.had_extra && !burst.extra_passed;
  const received = Array.from({length: burst ? burst.symbols.length / 2 : 0}, (_, i) =>
    ({x: burst.symbols[2 * i] / burst.scale, y: burst.symbols[2 * i + 1] / burst.scale}));
  const scale = {
    min: -REACH, max: REACH, ticks: {display: false, stepSize: 1, includeBounds: false},
    grid: {drawTicks: false, drawBorder: false,
      color: ({tick}) => colour(tick && tick.value === 0 ? "control" : "rule")},
  };
  put("constellation-note", ...describeBurst(burst, hasSamples));
  drawChart("constellation", {
    type: "scatter",
    datasets: [
      {label: "ideal", data: groups.flat(), pointRadius: 3.5, backgroundColor: colour("ink"),
        borderColor: colour("card")},
      {label: "received", data: received, pointRadius: 2, borderWidth: 0,
        backgroundColor: faded(colour(merged ? "weak" : "accent"), 0.7)},
    ],
    options: {events: [], layout: {autoPadding: false}, scales: {x: scale, y: scale},
      plugins: {legend: {display: false}}},
    under: ({ctx, chartArea}, toPixel) => {
      ctx.strokeStyle = faded(colour("handoff"), 0.16);
      ctx.lineWidth = chartArea.width / 9;
      for (const pair of groups.filter(group => group.length > 1))
        strokePath(ctx, pair.map(({x, y}) => toPixel(x, y)));
    },
  });
}
