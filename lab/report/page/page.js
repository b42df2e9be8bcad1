// Fills in the report from its data: the headline figures, the sound and the tables.
/* global NONE, element, table, note, fileName, count, counted, fixed, percent, errorRate, route */
/* global put, showNetwork, showTimeline, showHandoffLadder, showDistributions */
/* exported showReport */
"use strict";

function sum(items, value) {
  return items.reduce((total, item) => total + value(item), 0);
}

function largest(values) {
  const known = values.filter(value => value !== null);
  return known.length ? known.reduce((a, b) => Math.max(a, b)) : null;
}

function showHeader({flowgraph, seed, result}) {
  document.title = `${fileName(flowgraph)} – softhop report`;
  put("name", fileName(flowgraph));
  put("run", [counted(result.nodes.length, "node"), counted(result.flows.length, "flow"),
    `${+result.duration_s.toFixed(3)} s`, `seed ${seed}`,
    `softhop ${result.program_version}`].join(" · "));
}

function headline(id, title, figure, detail) {
  return element("div", {}, element("dt", {}, title),
    element("dd", {id, className: "figure"}, figure), element("dd", {}, detail));
}

function deliveryHeadline({packets, flows}) {
  const baseOnly = sum(flows, flow => flow.delivered - flow.delivered_full);
  return headline("delivered", "Delivered", percent(packets.delivered, packets.sent), packets.sent
    ? `${count(packets.delivered)} of ${counted(packets.sent, "packet")}, ` +
      `${count(baseOnly)} base only`
    : "no packet was offered");
}

function handoffHeadline({handoffs, unmended_faults: unmended}) {
  const longest = largest(handoffs.map(handoff => handoff.latency_ms));
  const parts = [(handoffs.length > 1 ? "longest of " : "") + counted(handoffs.length, "handoff")];
  if (handoffs.length)
    parts.push(`${counted(sum(handoffs, handoff => handoff.lost), "packet")} lost`);
  if (unmended.length)
    parts.push(`${counted(unmended.length, "fault")} not mended`);
  return headline("latency", "Handoff latency", fixed(longest, 1, "ms"), parts.join(", "));
}

function delayHeadline({flows}) {
  const worst = value => fixed(largest(flows.map(value)), 1, "ms");
  return headline("delay-p95", "Delay, 95th percentile", worst(flow => flow.delay_ms.p95),
    `${flows.length > 1 ? "worst flow; " : ""}longest gap ${worst(flow => flow.longest_gap_ms)}`);
}

function callHeadlines({calls}) {
  return calls.offered < 2 ? [] : [
    headline("blocking", "Calls blocked", percent(calls.blocked, calls.offered),
      `${count(calls.blocked)} of ${count(calls.offered)}; ${count(calls.admitted)} admitted`),
    headline("call-delivery", "Delivered in admitted calls", percent(calls.delivered, calls.sent),
      `${count(calls.delivered)} of ${counted(calls.sent, "packet")}`)];
}

function showHeadlines(result) {
  const payload = {
    bits: sum(result.flows, flow => flow.residual_ber.bits),
    errors: sum(result.flows, flow => flow.residual_ber.errors),
  };
  const {base, extra} = result.ber;
  const share = result.control_airtime;
  const control = share === null ? NONE : `${(100 * share).toFixed(1)}%`;
  put("headlines", deliveryHeadline(result), ...callHeadlines(result), handoffHeadline(result),
    delayHeadline(result),
    headline("base-ber", "Channel BER, base layer", errorRate(base),
      `before decoding${extra.bits ? `; extra layer ${errorRate(extra)}` : ""}`),
    headline("residual-ber", "Residual BER", errorRate(payload),
      `${counted(payload.errors, "error")} in ${counted(payload.bits, "delivered bit")}`),
    headline("control", "Control airtime", control, "of the slots around the average node"));
}

function audioPlayer(title, wav) {
  const audio = wav
    ? element("audio", {controls: true, src: `data:audio/wav;base64,${wav}`})
    : note("Nothing.");
  return element("figure", {}, element("figcaption", {}, title), audio);
}

function callParts(call, flow) {
  const {wideband, narrowband, concealed, late, skipped} = flow.voice;
  const cut = call.cut_at_s ? ` The players hold the first ${call.cut_at_s} s.` : "";
  return [element("h3", {}, `Flow ${call.flow}: ${fileName(call.file)}`),
    element("div", {className: "players"}, audioPlayer(`Sent by node ${flow.from}`, call.sent),
      audioPlayer(`Heard at node ${flow.to}`, call.received)),
    note(`Frames played: ${count(wideband)} wideband, ${count(narrowband)} narrowband from the ` +
      `base layer alone, ${count(concealed)} concealed. Left out: ${count(late)} that came too ` +
      `late, ${count(skipped)} quiet ones to cut the delay.${cut}`)];
}

// A live view has no sound.
function showCalls({calls = [], result}) {
  document.getElementById("calls").hidden = calls.length === 0;
  const others = result.flows.filter(flow => flow.voice).length - calls.length;
  put("calls-body", ...calls.flatMap(call => callParts(call, result.flows[call.flow])),
    others ? note(`The WAV files beside this page hold ${counted(others, "more call")}.`) : "");
}

function showHandoffs({handoffs, unmended_faults: unmended}) {
  const common = [
    {title: "Flow", cell: fault => fault.flow},
    {title: "Trigger", cell: fault => fixed(fault.at_s, 3, "s")},
    {title: "Cause", words: true, cell: fault => fault.cause},
    {title: "Link", words: true, cell: fault => route(fault.link)},
    {title: "Tries", cell: fault => fault.tries},
  ];
  put("handoffs-body", handoffs.length === 0 ? "There was no handoff." : table([...common,
    {title: "Latency", cell: handoff => fixed(handoff.latency_ms, 1, "ms")},
    {title: "Packets lost", cell: handoff => count(handoff.lost)},
    {title: "First lost extra layer", cell: handoff => fixed(handoff.first_lost_extra_s, 3, "s")},
    {title: "New path", words: true, cell: handoff => route(handoff.path)},
  ], handoffs));
  put("unmended", ...unmended.length
    ? [element("h3", {}, "Faults that no new path mended"), table(common, unmended)] : []);
}

function outcome({complete, matches}) {
  if (!complete)
    return "incomplete";
  return matches ? "intact" : "damaged";
}

function showFiles({flows}) {
  const transfers = flows.filter(flow => flow.file);
  document.getElementById("files").hidden = transfers.length === 0;
  put("files-body", table([
    {title: "Flow", cell: flow => flows.indexOf(flow)},
    {title: "Outcome", words: true, cell: ({file}) => outcome(file)},
    {title: "Bytes", cell: ({file}) => `${count(file.received_bytes)} of ${count(file.bytes)}`},
    {title: "Time", cell: ({file}) => fixed(file.time_s, 2, "s")},
    {title: "Goodput",
      cell: ({file}) => fixed(file.goodput_bps && file.goodput_bps / 1000, 1, "kbit/s")},
    {title: "Sent again", cell: ({file}) => count(file.retransmissions)},
    {title: "Saved as", words: true, cell: ({file}) => file.name},
  ], transfers));
}

function showFlows({flows}) {
  put("flows-body", flows.length === 0 ? "The flowgraph has no flows." : table([
    {title: "Flow", cell: flow => flows.indexOf(flow)},
    {title: "Service", words: true, cell: flow => `${flow.service}, ${flow.from} to ${flow.to}`},
    {title: "Sent", cell: flow => count(flow.sent)},
    {title: "Delivered", cell: flow => count(flow.delivered)},
    {title: "Base only", cell: flow => count(flow.delivered - flow.delivered_full)},
    {title: "Repeated", cell: flow => count(flow.duplicates)},
    {title: "Out of order", cell: flow => count(flow.reordered)},
    {title: "Median delay", cell: flow => fixed(flow.delay_ms.p50, 1, "ms")},
    {title: "Longest gap", cell: flow => fixed(flow.longest_gap_ms, 1, "ms")},
    {title: "Last path", words: true,
      cell: flow => flow.refusal ? `refused: ${flow.refusal}` : route(flow.path)},
  ], flows));
}

function bar(share) {
  const filled = element("span", {className: "bar"});
  filled.style.width = `${100 * share}%`;
  return element("span", {className: "bar-track"}, filled);
}

function showDrops({result: {drops, packets}, drop_meanings: meanings}) {
  const causes = Object.keys(drops).filter(cause => drops[cause])
    .sort((a, b) => drops[b] - drops[a]);
  put("drops-body", causes.length === 0 ? "No packet was dropped." : table([
    {title: "Cause", words: true, cell: cause => cause},
    {title: "Packets", cell: cause => count(drops[cause])},
    {title: "Share of drops", words: true, cell: cause => bar(drops[cause] / packets.dropped)},
    {title: "Why", words: true, cell: cause => meanings[cause]},
  ], causes));
  put("drops-sum", `${count(packets.sent)} sent = ${count(packets.delivered)} delivered + ` +
    `${count(packets.dropped)} dropped + ${count(packets.in_flight)} in flight at the end.`);
}

function showLinks({links}) {
  put("links-body", links.length === 0 ? "There is no link to list." : table([
    {title: "Link", words: true, cell: link => route([link.from, link.to])},
    {title: "Packet tries", cell: link => count(link.packet_tries)},
    {title: "Bursts heard", cell: link => count(link.bursts_heard)},
    {title: "Extra layers lost", cell: link => count(link.extra_layers_lost)},
    {title: "Mean SNR", cell: link => fixed(link.snr_db, 1, "dB")},
    {title: "Base BER", cell: link => errorRate(link.ber.base)},
    {title: "Extra BER", cell: link => errorRate(link.ber.extra)},
  ], [...links].sort((a, b) => b.packet_tries - a.packet_tries)));
}

function showReport(data) {
  document.querySelector("main").hidden = false;
  showHeader(data);
  showHeadlines(data.result);
  showCalls(data);
  showHandoffs(data.result);
  showFiles(data.result);
  showFlows(data.result);
  showDrops(data);
  showLinks(data.result);
  showTimeline(data);
  showNetwork(data);
  showHandoffLadder(data);
  showDistributions(data);
}
