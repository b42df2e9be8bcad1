// The map: nodes as a scatter chart, over their clusters, links and circuits.
/* global AXIS_WIDTH, colour, flowColour, faded, drawChart, strokePath, caption, counted, put */
/* exported drawMap */
"use strict";

const AXIS_HEIGHT = 30;
const MAP_MARGIN = 30; // pixels around the outermost nodes
const NAMED_NODES_MAX = 60;
const CAPTIONED_LINKS_MAX = 24;
const CROWD_OF_LINKS = 5000;
const FRAIL_DB = 6;
const FADING = {good: 0.4, weak: 0.7, frail: 1.35, "one-way": 1.4};

function linkShade({grade, snr}) {
  if (grade === "one_way")
    return "one-way";
  if (snr < FRAIL_DB)
    return "frail";
  return grade;
}

// Andrew's monotone chain.
function hull(points) {
  const half = ordered => ordered.reduce((chain, [x, y]) => {
    const turnsLeft = ([ax, ay], [bx, by]) => (bx - ax) * (y - ay) > (by - ay) * (x - ax);
    while (chain.length > 1 && !turnsLeft(...chain.slice(-2)))
      chain.pop();
    return [...chain, [x, y]];
  }, []);
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.reverse())];
}

function paintClusters(ctx, still, pixel, radius) {
  const ring = ([x, y]) => Array.from({length: 16}, (_, i) =>
    [x + radius * Math.cos(i * Math.PI / 8), y + radius * Math.sin(i * Math.PI / 8)]);
  ctx.lineWidth = 1;
  for (const members of still.clusters.filter(each => each.length)) {
    const hue = 137.5 * members[0] % 360;
    ctx.strokeStyle = `hsla(${hue}, 55%, 50%, 0.5)`;
    ctx.fillStyle = `hsla(${hue}, 65%, 60%, 0.11)`;
    strokePath(ctx, hull(members.flatMap(id => ring(pixel(id)))));
    ctx.fill();
  }
}

// The more links there are, the fainter each is, and the poor ones most of all.
function paintLinks(ctx, links, pixel, chosen) {
  const boldness = Math.min(1, Math.max(0.16, 9 / Math.sqrt(links.length)));
  const thinning = Math.min(1, CROWD_OF_LINKS / links.length);
  for (const link of links) {
    const isChosen = link.from === chosen || link.to === chosen;
    ctx.strokeStyle = colour(linkShade(link));
    ctx.globalAlpha = isChosen ? 1 : thinning * boldness ** FADING[linkShade(link)];
    ctx.lineWidth = isChosen ? 2.5 : 0.5 + 2 * boldness ** 2;
    ctx.setLineDash(link.grade === "one_way" ? [3, 5] : []);
    strokePath(ctx, [pixel(link.from), pixel(link.to)]);
  }
  ctx.setLineDash([]);
  ctx.globalAlpha = 1;
}

function paintBackbone(ctx, {links, nodes}, pixel) {
  Object.assign(ctx, {strokeStyle: faded(colour("ink"), 0.45), lineWidth: 1});
  for (const {from, to, grade} of links) {
    if (grade !== "one_way" && nodes.get(from).black && nodes.get(to).black)
      strokePath(ctx, [pixel(from), pixel(to)]);
  }
}

function paintFlows(ctx, {hops, routes}, pixel, width, opacity) {
  ctx.lineWidth = width;
  for (const {flow, from, to} of hops) {
    ctx.strokeStyle = faded(flowColour(flow), opacity);
    strokePath(ctx, [pixel(from), pixel(to)]);
  }
  ctx.lineCap = "butt";
  ctx.setLineDash([2.2 * width, 0.9 * width]);
  for (const {flow, path} of routes) {
    ctx.strokeStyle = faded(flowColour(flow), opacity);
    strokePath(ctx, path.map(pixel));
  }
  ctx.setLineDash([]);
}

// In a sparse network a flow is a band beneath its links, so that their quality still shows.
function paintGround(ctx, still, pixel, {layers, node: chosen}, radius) {
  const sparse = still.links.length <= CAPTIONED_LINKS_MAX;
  if (layers.has("clusters"))
    paintClusters(ctx, still, pixel, radius + 6);
  if (layers.has("flows") && sparse)
    paintFlows(ctx, still, pixel, 13, 0.3);
  if (layers.has("links"))
    paintLinks(ctx, still.links, pixel, chosen);
  if (layers.has("backbone") && !(sparse && layers.has("links")))
    paintBackbone(ctx, still, pixel);
  if (layers.has("flows") && !sparse)
    paintFlows(ctx, still, pixel, 4, 0.95);
  for (const {from, to, snr} of sparse && layers.has("links") ? still.links : []) {
    const [a, b] = [pixel(from), pixel(to)];
    if (Math.hypot(a[0] - b[0], a[1] - b[1]) > 70)
      caption(ctx, `${snr} dB`, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
  }
}

// Both axes get the same scale.
function mapScales(film, {clientWidth, clientHeight}) {
  const shown = !film.places;
  const room = shown ? [clientWidth - AXIS_WIDTH, clientHeight - AXIS_HEIGHT]
    : [clientWidth, clientHeight];
  const perPixel = Math.max(1e-3, ...film.bounds.map(
    ([low, high], i) => (high - low) / Math.max(room[i] - 2 * MAP_MARGIN, 1)));
  const scale = (i, size) => {
    const middle = (film.bounds[i][0] + film.bounds[i][1]) / 2, reach = perPixel * room[i] / 2;
    return {
      display: shown, min: middle - reach, max: middle + reach,
      afterFit: fitted => shown &&
        Object.assign(fitted, size, {paddingLeft: 0, paddingRight: 0, paddingTop: 0}),
      ticks: {callback: metres => `${+metres.toFixed(2)} m`, includeBounds: false, maxRotation: 0,
        maxTicksLimit: 9, align: i === 0 ? "inner" : "center"},
    };
  };
  return {x: scale(0, {height: AXIS_HEIGHT}), y: scale(1, {width: AXIS_WIDTH})};
}

function describeNode(node, {links}) {
  const near = links.filter(link => link.grade !== "one_way" &&
    (link.from === node.id || link.to === node.id));
  const facts = [counted(near.length, "neighbour"), node.black && "in the backbone",
    node.endpoint && "an endpoint",
    "head" in node && (node.head === node.id ? "a head" : `its head is ${node.head}`)];
  return `Node ${node.id}: ${node.on ? facts.filter(Boolean).join(", ") : "switched off"}`;
}

function summarise({nodes, links, clusters, hops}) {
  const on = [...nodes.values()].filter(node => node.on);
  return [`${counted(on.length, "node")} on`, `${on.filter(node => node.black).length} in the ` +
    "backbone", counted(links.length, "link"), counted(clusters.length, "cluster"),
  counted(hops.length, "circuit hop")].join(" · ");
}

// `choice` is {layers, node}. `choose` takes the id of a node that was clicked, or null.
function drawMap(film, still, choice, choose) {
  const nodes = [...still.nodes.values()];
  const named = nodes.length <= NAMED_NODES_MAX;
  const radius = named ? Math.min(13, Math.max(9, 45 / Math.sqrt(nodes.length)))
    : Math.max(2, 60 / Math.sqrt(Math.max(nodes.length, 150)));
  const isBlack = node => node.black && choice.layers.has("backbone");
  const isHead = node => node.head === node.id && choice.layers.has("clusters");
  const sizes = nodes.map(node => radius * (isHead(node) ? 1.35 : 1));
  const pixelBy = toPixel => id => toPixel(...still.nodes.get(id).at);
  const holder = document.getElementById("map").parentNode;
  const [width, height] = film.bounds.map(([low, high]) => high - low);
  holder.classList.toggle("large", !named && height > 0.6 * width);
  put("map-summary", summarise(still));
  put("map-note", film.places ? "With no positions, they are laid out by their links." : "");
  drawChart("map", {
    type: "scatter",
    datasets: [{
      data: nodes.map(({at: [x, y]}) => ({x, y})),
      pointRadius: sizes, pointHoverRadius: sizes.map(size => size + 2), pointHitRadius: 3,
      pointStyle: nodes.map(node => isHead(node) ? "rectRot" : "circle"),
      backgroundColor: nodes.map(node => colour(isBlack(node) ? "ink" : "card")),
      borderColor: nodes.map(node =>
        colour(node.id === choice.node ? "lost" : node.on ? "ink" : "control")),
      borderWidth: nodes.map(node => node.id === choice.node ? 3 : 1),
    }],
    options: {
      layout: {autoPadding: false},
      scales: mapScales(film, holder),
      onClick: (_, [hit]) => choose(hit ? nodes[hit.index].id : null),
      plugins: {legend: {display: false}, tooltip: {displayColors: false,
        callbacks: {label: ({dataIndex}) => describeNode(nodes[dataIndex], still)}}},
    },
    under: ({ctx}, toPixel) => paintGround(ctx, still, pixelBy(toPixel), choice, radius),
    over: ({ctx}, toPixel) => (named ? nodes : []).forEach(node =>
      caption(ctx, node.id, toPixel(...node.at), {halo: false,
        shade: colour(isBlack(node) ? "card" : node.on ? "ink" : "control")})),
  });
}
