// Shows the data that the page holds or, in a live view, fetches it again and again.
/* global showReport, put */
"use strict";

const REFRESH_MS = 700; // well within the time for which the server outlasts the run

function showState(state, words) {
  document.getElementById("state").className = state;
  put("state", words);
}

async function follow() {
  let data = null;
  try {
    const response = await fetch("data.json");
    data = response.ok ? await response.json() : null;
  } catch (error) {
    showState("ended", "out of reach: reload to try again");
    return;
  }
  if (!data || data.running)
    setTimeout(follow, REFRESH_MS);
  if (data) {
    showReport(data);
    showState(...data.running ? ["running", "live"] : ["ended", "the run has ended"]);
  }
}

const held = JSON.parse(document.getElementById("data").textContent);
if (held)
  showReport(held);
else
  follow();
