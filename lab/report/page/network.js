// The slider, and what follows it: the map, the constellation and the slot grid.
/* global readFilm, readStill, stillAt, drawMap, drawSlots, drawConstellation, markTime */
/* global fixed, put, featuredHandoff */
/* exported showNetwork, seek */
"use strict";

const PLAY_STEP_MS = 100;

const slider = document.getElementById("slider");
const player = {data: null, film: null, time: null, node: null, timer: null};

function drawMoment() {
  const {data, film} = player, index = stillAt(film, player.time);
  const still = readStill(film, index), time = fixed(film.times[index], 1, "s");
  const layers = new Set([...document.querySelectorAll("#map-layers input:checked")]
    .map(box => box.value));
  slider.max = film.times.length - 1;
  slider.value = index;
  slider.setAttribute("aria-valuetext", time);
  put("time", time);
  drawMap(film, still, {layers, node: player.node}, node => {
    player.node = node;
    setTimeout(drawMoment); // not while the chart is handling the click
  });
  drawConstellation(data.setting, still.burst);
  drawSlots(data.setting, still, player.node);
  markTime(film.times[index]);
}

function seek(time) {
  player.time = time;
  drawMoment();
}

// At its end, the slider follows a live run.
function seekStill(index) {
  seek(index >= player.film.times.length - 1 ? Infinity : player.film.times[index]);
}

function setPlaying(playing) {
  clearInterval(player.timer);
  player.timer = playing ? setInterval(playOn, PLAY_STEP_MS) : null;
  put("play", playing ? "Pause" : "Play");
}

function playOn() {
  seekStill(slider.valueAsNumber + 1);
  if (player.time === Infinity)
    setPlaying(false);
}

// A handoff, or else the middle of the first flow.
function openingTime(result) {
  const handoff = featuredHandoff(result), {flows: [flow], duration_s: end} = result;
  if (handoff)
    return handoff.at_s;
  return flow ? (flow.start_s + Math.min(flow.stop_s || end, end)) / 2 : Infinity;
}

function listen() {
  slider.addEventListener("input", () => seekStill(slider.valueAsNumber));
  document.getElementById("map-layers").addEventListener("change", drawMoment);
  window.addEventListener("resize", drawMoment);
  document.getElementById("play").addEventListener("click", () => {
    if (!player.timer && slider.value === slider.max)
      seekStill(0);
    setPlaying(!player.timer);
  });
}

function showNetwork(data) {
  if (!player.data) {
    player.time = "running" in data ? Infinity : openingTime(data.result);
    listen();
  }
  Object.assign(player, {data, film: readFilm(data)});
  drawMoment();
}
