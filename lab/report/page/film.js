// Reads the film, which lab/results/still.c writes, into stills that are ready to draw.
/* global layOut */
/* exported readFilm, readStill, stillAt */
"use strict";

function linksOf(node) {
  const links = [];
  for (const grade of ["good", "weak", "one_way"]) {
    const pairs = node[grade] || [];
    for (let i = 0; i < pairs.length; i += 2)
      links.push({from: node.id, to: pairs[i], snr: pairs[i + 1], grade});
  }
  return links;
}

// Lists of ids. An endpoint's head is its switch, so it belongs wherever that does.
function clustersOf(nodes) {
  const led = new Map();
  for (const node of [...nodes.values()].filter(each => "head" in each)) {
    const {head = node.head} = node.endpoint && nodes.get(node.head) || {};
    led.set(head, [...(led.get(head) || [head]), node.id]);
  }
  return [...led.values(), ...[...nodes.values()].flatMap(node => node.clusters || [])];
}

function placesByLinks(ids, stills) {
  const index = new Map(ids.map((id, i) => [id, i]));
  const neighbours = ids.map(() => new Set());
  for (const {from, to} of stills.flatMap(still => still.nodes.flatMap(linksOf))) {
    if (index.has(to)) {
      neighbours[index.get(from)].add(index.get(to));
      neighbours[index.get(to)].add(index.get(from));
    }
  }
  return layOut(neighbours);
}

function boundsOf(places) {
  const extreme = (pick, i) => places.reduce((most, at) => pick(most, at[i]), places[0][i]);
  return [0, 1].map(i => [extreme(Math.min, i), extreme(Math.max, i)]);
}

function readFilm({film, result, setting}) {
  const ids = result.nodes.map(node => node.id);
  const stills = film.stills.map(text => JSON.parse(text));
  for (const still of stills)
    still.nodes.forEach((node, i) => Object.assign(node, {id: ids[i], on: "black" in node}));
  const spots = new Set(result.nodes.map(node => String(node.position))).size;
  const located = setting.geometric ? spots > 1 : spots === ids.length && spots > 1;
  const places = located ? null : placesByLinks(ids, stills);
  const bounds = boundsOf(places || stills.flatMap(still => still.nodes.map(node => node.at)));
  return {times: film.times_s, stills, places, bounds};
}

// The last at or before that time, or else the first.
function stillAt(film, time) {
  return Math.max(film.times.filter(each => each <= time).length - 1, 0);
}

function readStill(film, index) {
  const still = film.stills[index];
  const nodes = new Map(still.nodes.map(
    (node, i) => [node.id, {...node, at: film.places ? film.places[i] : node.at}]));
  const hops = still.nodes.flatMap(
    node => (node.hops || []).map(([flow, to]) => ({flow, from: node.id, to})));
  return {
    nodes,
    links: still.nodes.flatMap(linksOf).filter(link => nodes.has(link.to)),
    hops: hops.filter(hop => nodes.has(hop.to)),
    routes: still.routes.map(([flow, path]) => ({flow, path})),
    clusters: clustersOf(nodes).map(members => members.filter(id => nodes.has(id))),
    burst: still.burst,
  };
}
