// Places the nodes of a network that has links but no positions, so that distances follow hop
// counts. It is stress majorisation, against each node's neighbours and a few far-flung pivots.
/* exported layOut */
"use strict";

const PIVOTS_MAX = 40;
const ROUNDS = 100;

// What cannot be reached lies just beyond the rest.
function hopsFrom(start, neighbours) {
  const hops = neighbours.map(() => null), queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] === null) {
        hops[next] = hops[node] + 1;
        queue.push(next);
      }
    }
  }
  return hops.map(known => known === null ? hops[queue[queue.length - 1]] + 1 : known);
}

// Each is as far as can be from those before it.
function choosePivots(neighbours) {
  const pivots = [];
  let nearest = neighbours.map(() => Infinity);
  while (pivots.length < Math.min(PIVOTS_MAX, neighbours.length)) {
    const node = nearest.reduce((best, hops, i, all) => hops > all[best] ? i : best, 0);
    const hops = hopsFrom(node, neighbours);
    pivots.push({node, hops});
    nearest = nearest.map((least, i) => Math.min(least, hops[i]));
  }
  return pivots;
}

function relax(node, targets, places) {
  let x = 0, y = 0, total = 0;
  for (const [other, hops] of targets) {
    const dx = places[node][0] - places[other][0], dy = places[node][1] - places[other][1];
    const stretch = hops / (Math.hypot(dx, dy) || 1), weight = 1 / (hops * hops);
    x += weight * (places[other][0] + stretch * dx);
    y += weight * (places[other][1] + stretch * dy);
    total += weight;
  }
  return total ? [x / total, y / total] : places[node];
}

// Turns the longest direction to the horizontal.
function levelled(places) {
  const mean = value => places.reduce((total, place) => total + value(place), 0) / places.length;
  const x0 = mean(([x]) => x), y0 = mean(([, y]) => y);
  const angle = Math.atan2(2 * mean(([x, y]) => (x - x0) * (y - y0)),
    mean(([x, y]) => (x - x0) ** 2 - (y - y0) ** 2)) / 2;
  const cos = Math.cos(angle), sin = Math.sin(angle);
  return places.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}

// Takes a set of neighbours for each node, and gives each an [x, y].
function layOut(neighbours) {
  const pivots = choosePivots(neighbours);
  const hops = (pivot, node) => pivots[pivot % pivots.length].hops[node];
  const places = neighbours.map((_, i) => [(hops(0, i) - hops(1, i)) / 2 + Math.cos(2.4 * i) / 10,
    (hops(3, i) - hops(2, i)) / 2 + Math.sin(2.4 * i) / 10]);
  const targets = neighbours.map((near, i) => [...[...near].map(other => [other, 1]),
    ...pivots.filter(pivot => pivot.node !== i && !near.has(pivot.node))
      .map(pivot => [pivot.node, pivot.hops[i]])]);
  for (let round = 0; round < ROUNDS; round++) {
    for (const node of places.keys())
      places[node] = relax(node, targets[node], places);
  }
  return levelled(places);
}
