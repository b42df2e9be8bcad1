// The slot grid: one frame, with a row for each of a few nodes.
/* global AXIS_WIDTH, colour, flowColour, faded, drawChart, caption, counted, fixed, put */
/* exported drawSlots */
"use strict";

const SLOT_ROWS_MAX = 16;
const SLOT_ROW_HEIGHT = 22;

function cellsOf(node, slots) {
  const [control, data] = node.sent || [0, 0];
  return Array.from({length: slots}, (_, slot) => {
    const used = (control | data) >>> slot & 1;
    const [, flow, to] = (node.held || []).find(([held]) => held === slot) || [];
    if (to !== undefined) {
      const owner = flow === null ? "a carrier" : `flow ${flow}`;
      return {slot, to, used, shade: faded(flowColour(flow), used ? 1 : 0.3),
        words: `reserved for ${owner}, to node ${to}${used ? "" : "; idle in this frame"}`};
    }
    const carried = data >>> slot & 1;
    return used && {slot, shade: colour(carried ? "shared" : "control"),
      words: carried ? "shared, with packets" : "shared, control alone"};
  }).filter(Boolean);
}

// The chosen node and its neighbours, or all; and of too many, the busiest.
function rowsOf(still, chosen) {
  const near = new Set(still.links.filter(({from, to}) => from === chosen || to === chosen)
    .flatMap(({from, to}) => [from, to]));
  const all = [...still.nodes.values()]
    .filter(node => chosen === null || node.id === chosen || near.has(node.id));
  const interest = ({id, held, sent}) =>
    8 * (id === chosen) + 4 * Boolean(held) + 2 * Boolean(sent && sent[1]) + Boolean(sent);
  const rows = [...all].sort((a, b) => interest(b) - interest(a)).slice(0, SLOT_ROWS_MAX);
  const whom = chosen === null ? counted(all.length, "node") : `node ${chosen} and its neighbours`;
  return {rows: rows.sort((a, b) => a.id - b.id),
    words: rows.length < all.length ? `the busiest ${rows.length} of ${whom}` : whom};
}

function drawSlots({slots_per_frame: slots, slot_ms: slotMs}, still, chosen) {
  const {rows, words} = rowsOf(still, chosen);
  const cells = rows.flatMap(
    (node, row) => cellsOf(node, slots).map(cell => ({...cell, row, id: String(node.id)})));
  put("slots-summary", `one frame of ${slots} slots of ${fixed(slotMs, 1, "ms")}: ${words}`);
  const height = Math.min(still.nodes.size, SLOT_ROWS_MAX) * SLOT_ROW_HEIGHT + 32;
  document.getElementById("slots").parentNode.style.height = `${height}px`;
  drawChart("slots", {
    type: "bar",
    datasets: [{
      data: cells.map(({slot, id}) => ({x: [slot + 0.03, slot + 0.97], y: id})),
      backgroundColor: cells.map(cell => cell.shade),
      barThickness: SLOT_ROW_HEIGHT - 4, borderRadius: 2, borderSkipped: false,
    }],
    options: {
      indexAxis: "y",
      scales: {
        x: {type: "linear", min: 0, max: slots, ticks: {stepSize: 1, align: "start", maxRotation: 0,
          callback: slot => slot < slots ? ` ${slot}` : ""}},
        y: {type: "category", labels: rows.map(node => String(node.id)), ticks: {autoSkip: false},
          title: {display: true, text: "node"},
          afterFit: fitted => Object.assign(fitted, {width: AXIS_WIDTH})},
      },
      plugins: {legend: {display: false}, tooltip: {callbacks: {
        title: ([{dataIndex}]) => `Node ${cells[dataIndex].id}, slot ${cells[dataIndex].slot}`,
        label: ({dataIndex}) => cells[dataIndex].words,
      }}},
    },
    over: ({ctx, chartArea}, toPixel) => {
      for (const {slot, row, to, used} of chartArea.width / slots > 32 ? cells : []) {
        if (to !== undefined) {
          caption(ctx, `→${to}`, toPixel(slot + 0.5, row),
            {shade: colour(used ? "card" : "ink"), halo: false});
        }
      }
    },
  });
}
