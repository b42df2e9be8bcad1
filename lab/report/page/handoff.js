// One handoff as a ladder: a line for each node, crossed by its circuit's control messages.
/* global AXIS_WIDTH, colour, faded, drawChart, axis, strokePath, arrow, caption, seek */
/* global table, note, counted, fixed, route, put, offer, featuredHandoff */
/* exported showHandoffLadder */
"use strict";

const AFTERMATH_FRAMES = 10; // in which the old path is torn down
const UNMENDED_S = 3;
const LADDER_STEPS_MAX = 120;
const LADDER_NODES_MAX = 14;
const RUNG_HEIGHT = 42;
const MESSAGE_SHADES = {request: "accent", brief: "accent", diffusion: "one-way", accept: "good",
  route: "handoff", teardown: "muted"};
const MARKS = {fault: "repair begins", rejoined: "first packet by the new path"};

// Times become milliseconds from the trigger. A carrier has no flow, so it goes by its nodes.
function stepsOf({signalling, setting, result}, fault) {
  const aftermath = AFTERMATH_FRAMES * setting.slots_per_frame * setting.slot_ms;
  const end = "latency_ms" in fault ? fault.latency_ms + aftermath : 1000 * UNMENDED_S;
  const near = new Set([...fault.link, ...(fault.path || [])]);
  // A call to many has a flow for each receiver, and its steps name only the first.
  const source = flow => result.flows[flow].from;
  const belongs = ({flow, node, peer, name}) => {
    if (flow === null)
      return near.has(node) || near.has(peer);
    return flow === fault.flow ||
      !name && source(flow) === source(fault.flow) && [node, peer].includes(fault.link[0]);
  };
  return signalling.steps
    .map(([at, flow, node, peer, deed, name]) =>
      ({ms: 1000 * (at - fault.at_s), flow, node, peer, deed, name}))
    .filter(step => step.ms >= 0 && step.ms <= end && belongs(step));
}

// An arrival goes with the earliest sending that could be its own, since those are retried in
// order; or with the latest broadcast, since one that was missed never comes.
function pairUp(steps) {
  const messages = steps.filter(step => step.deed === "sent").map(sent => ({...sent, heard: []}));
  for (const heard of steps.filter(step => step.deed === "heard")) {
    const could = messages.filter(sent => sent.ms <= heard.ms && sent.name === heard.name &&
      sent.node === heard.peer && (sent.peer === null || sent.peer === heard.node) &&
      !sent.heard.some(other => other.node === heard.node));
    if (could.length)
      could[could[0].peer === null ? could.length - 1 : 0].heard.push(heard);
  }
  return messages;
}

// The faulty link's ends, and while there is room those in messages that were not broadcast. They
// go in the order of the path, with the others just before the faulty link.
function ladderNodes(fault, steps) {
  const path = fault.path || [];
  const spoken = new Set(steps.filter(step => step.deed !== "heard" && step.peer !== null)
    .flatMap(({node, peer}) => [node, peer]));
  const nodes = new Set([...fault.link, ...path.filter(node => spoken.has(node)), ...spoken]);
  const beside = path.indexOf(fault.link[0]) - 0.5;
  const place = node => path.includes(node) ? path.indexOf(node) : beside;
  return [...nodes].slice(0, LADDER_NODES_MAX).sort((a, b) => place(a) - place(b));
}

function shadeOf({name}) {
  return colour(name ? MESSAGE_SHADES[name] || "lost" : "ink");
}

// Captions that would overlap are left to the tooltips and the table.
function paintCaptions(ctx, captions, chartArea) {
  const taken = [];
  for (const {text, at: [x, y], shade} of captions) {
    const width = 7 * text.length, left = Math.min(x, chartArea.right - width);
    if (taken.some(box => Math.abs(box.y - y) < 12 && left < box.right && box.left < left + width))
      continue;
    taken.push({left, right: left + width, y});
    caption(ctx, text, [left, y], {shade, align: "left"});
  }
}

function paintLadder({ctx, chartArea}, at, fault, entries) {
  const captions = [];
  if ("latency_ms" in fault) {
    const [left, right] = [0, fault.latency_ms].map(ms => at(ms, fault.link[0])[0]);
    ctx.fillStyle = faded(colour("handoff"), 0.08);
    ctx.fillRect(left, chartArea.top, right - left, chartArea.height);
  }
  ctx.lineWidth = entries.length > 30 ? 1 : 1.75;
  for (const entry of entries) {
    const from = at(entry.ms, entry.node), shade = shadeOf(entry);
    if (!entry.name) {
      captions.unshift({text: MARKS[entry.deed], at: [from[0] + 8, from[1] - 10], shade});
      continue;
    }
    const ends = entry.heard.map(heard => at(heard.ms, heard.node));
    const aim = at(entry.ms, entry.peer === null ? entry.node : entry.peer);
    const [x, y] = ends[0] || [from[0] + 10, from[1] + 0.7 * (aim[1] - from[1])];
    ctx.strokeStyle = shade;
    ctx.setLineDash(ends.length ? [] : [2, 4]);
    ends.forEach(end => arrow(ctx, from, end));
    if (ends.length === 0)
      strokePath(ctx, [from, [x, y]]);
    captions.push({text: entry.name, at: [(from[0] + x) / 2 + 6, (from[1] + y) / 2], shade});
  }
  paintCaptions(ctx, captions, chartArea);
}

function describeEntry({name, deed, node, peer}) {
  return name ? `${name}, ${route([node, peer === null ? "all" : peer])}`
    : `${MARKS[deed]}, at ${node}`;
}

function arrivalOf({heard}) {
  if (!heard)
    return "";
  return heard.length ? fixed(heard[0].ms, 1, "ms") : "not seen to arrive";
}

function drawLadder(fault, nodes, entries) {
  const last = Math.max(fault.latency_ms || 1,
    ...entries.flatMap(({ms, heard = []}) => [ms, ...heard.map(each => each.ms)]));
  document.getElementById("ladder").parentNode.style.height =
    `${nodes.length * RUNG_HEIGHT + 56}px`;
  drawChart("ladder", {
    type: "scatter",
    datasets: [{
      data: entries.map(({ms, node}) => ({x: ms, y: String(node)})),
      backgroundColor: entries.map(shadeOf), borderWidth: 0,
      pointStyle: entries.map(({name}) => name ? "circle" : "rectRot"),
      pointRadius: entries.map(({name}) => name ? 3 : 6),
    }],
    options: {
      scales: {
        x: axis("ms after the trigger", {min: 0, suggestedMax: 1.05 * last, ticks: {precision: 0}}),
        y: {type: "category", labels: nodes.map(String), offset: true, ticks: {autoSkip: false},
          grid: {offset: false, color: colour("control")}, title: {display: true, text: "node"},
          afterFit: fitted => Object.assign(fitted, {width: AXIS_WIDTH})},
      },
      plugins: {legend: {display: false}, tooltip: {callbacks: {
        title: ([{parsed}]) => fixed(parsed.x, 1, "ms"),
        label: ({dataIndex}) => describeEntry(entries[dataIndex]),
      }}},
    },
    under: (chart, toPixel) =>
      paintLadder(chart, (ms, node) => toPixel(ms, nodes.indexOf(node)), fault, entries),
  });
}

function sentCount(steps) {
  return steps.filter(step => step.deed === "sent").length;
}

function showFault(data, fault) {
  const everywhere = stepsOf(data, fault), nodes = ladderNodes(fault, everywhere);
  const steps = everywhere.filter(
    ({node, peer}) => nodes.includes(node) && (peer === null || nodes.includes(peer)));
  const elsewhere = sentCount(everywhere) - sentCount(steps);
  const all = [...pairUp(steps), ...steps.filter(step => !step.name)].sort((a, b) => a.ms - b.ms);
  const entries = all.slice(0, LADDER_STEPS_MAX);
  drawLadder(fault, nodes, entries);
  put("ladder-note", ...[
    fault.at_s < data.signalling.since_s && "Only the messages of later faults were kept.",
    elsewhere && `Left out: ${counted(elsewhere, "message")} of other nodes.`,
    all.length > entries.length && `The first ${entries.length} of ${all.length} steps.`,
  ].filter(Boolean).map(note));
  put("messages", table([
    {title: "Step", words: true, cell: describeEntry},
    {title: "After the trigger", cell: entry => fixed(entry.ms, 1, "ms")},
    {title: "Arrived", cell: arrivalOf},
  ], entries));
}

function showHandoffLadder(data) {
  const faults = [...data.result.handoffs, ...data.result.unmended_faults]
    .sort((a, b) => a.at_s - b.at_s);
  document.getElementById("one-handoff").hidden = faults.length === 0;
  const names = faults.map(fault => `${fixed(fault.at_s, 3, "s")}: flow ${fault.flow}, ` +
    `${fault.cause}, ${route(fault.link)}${"latency_ms" in fault ? "" : ", not mended"}`);
  const choice = offer("handoff-choice", names, faults.indexOf(featuredHandoff(data.result)));
  choice.onchange = () => {
    showFault(data, faults[choice.selectedIndex]);
    seek(faults[choice.selectedIndex].at_s);
  };
  if (faults.length)
    showFault(data, faults[choice.selectedIndex]);
}
