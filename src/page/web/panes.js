// What one frame puts in each pane.

/** @import { Frame, Run } from "./data.js" */
import { plainText } from "./data.js";
import { all, byId, grouped, html, laneClass, reveal } from "./dom.js";
import { drawPicture } from "./picture.js";

/** In pixels. A pane that is narrower gets the pictures that were drawn for a phone. */
const WIDE_PANE = 460;
const MOST_LANES = 5;
/** In pixels. */
const NARROWEST_LANE = 120;

/** @param {number | null} line */
function lineName(line) {
  return line === null ? "" : `line ${line}`;
}

/**
 * Gives the lists the rows that they will need, so that they hold still.
 * @param {Run} run
 */
export function reserveRows({ frames }) {
  const most = (/** @type {(frame: Frame) => number} */ rows) =>
    String(frames.reduce((greatest, frame) => Math.max(greatest, rows(frame)), 1));
  byId("calls").style.setProperty("--rows", most(({ calls }) => calls.length));
  byId("exchanges").style.setProperty("--rows", most((frame) => frame.exchanges.length + frame.console.length));
}

/**
 * @param {Run} run
 * @param {Frame} frame
 */
export function showData(run, frame) {
  const pane = byId("picture");
  const size = pane.clientWidth < WIDE_PANE ? "narrow" : "wide";
  pane.replaceChildren(drawPicture(run, frame[size], run[size]));
  byId("spoken").textContent = plainText(run, frame.spoken);
}

/**
 * @param {Run} run
 * @param {Frame} frame
 */
export function showStory(run, { last, next }) {
  const subject =
    last.lane === null
      ? html("code", {}, last.statement || "start")
      : html("b", { class: laneClass(last.lane) }, run.processes[last.lane].name);
  byId("last").replaceChildren(subject, " ", html("span", {}, last.effect));
  byId("next").replaceChildren(html("span", {}, next.text), ...next.details.map((each) => html("small", {}, each)));
  byId("next").dataset.kind = next.kind;
}

/**
 * @param {Run} run
 * @param {Frame} frame
 */
export function showSource(run, frame) {
  const lines = byId("source").children;
  const lineAt = (/** @type {number | null} */ line) => (line === null ? null : lines.item(line - 1));
  all("#source .marker").forEach((marker) => marker.remove());
  for (const line of all("#source li[class]")) {
    line.removeAttribute("class");
    line.removeAttribute("aria-current");
  }
  frame.calls.slice(1).forEach(({ line }) => lineAt(line)?.classList.add("calling"));
  for (const [process, { line }] of frame.processes.entries()) {
    lineAt(line)?.append(html("span", { class: `marker ${laneClass(process)}` }, run.processes[process].marker));
  }
  if (frame.sourceLines !== null) {
    const [first, last] = frame.sourceLines;
    [...lines].slice(first - 1, last).forEach((line) => line.classList.add("current"));
    if (first <= lines.length) {
      lines[first - 1].setAttribute("aria-current", "step");
      reveal(byId("source"), lines[first - 1]);
    }
  }
}

/** @param {Frame} frame */
export function showCalls({ calls }) {
  const row = (/** @type {Frame["calls"][number]} */ { name, line, locals }) =>
    html("li", { title: locals }, html("b", {}, name), html("small", {}, lineName(line)), html("span", {}, locals));
  byId("calls").replaceChildren(...calls.map(row));
}

/**
 * @param {Run} run
 * @param {Frame} frame
 */
export function showProcesses(run, { processes, otherProcesses }) {
  const rows = processes.map(({ state, line, detail }, process) =>
    html(
      "li",
      {},
      html("b", { class: laneClass(process) }, run.processes[process].name),
      html("small", { class: `state ${state}` }, state),
      html("small", {}, lineName(line)),
      html("span", {}, detail),
    ),
  );
  byId("processes").replaceChildren(...rows, ...(otherProcesses === null ? [] : [html("li", {}, otherProcesses)]));
}

/**
 * @param {Run} run
 * @param {Frame} frame
 */
export function showExchanges(run, frame) {
  const row = (/** @type {Frame["exchanges"][number]} */ { isInput, value }) =>
    html("p", { class: isInput ? "in" : "out" }, html("small", {}, isInput ? "in" : "out"), html("span", {}, value));
  const printed = frame.console.length === 0 ? [] : [html("pre", {}, plainText(run, frame.console))];
  const pane = byId("exchanges");
  pane.replaceChildren(...frame.exchanges.map(row), ...printed);
  pane.scrollTop = pane.scrollHeight;
}

/**
 * The steps that have led here, with a lane for each process where there is room.
 * @param {Run} run
 * @param {number[]} frames
 */
export function showSteps(run, frames) {
  const pane = byId("steps");
  const count = run.processes.length;
  const lanes = count <= MOST_LANES && pane.clientWidth >= 60 + count * NARROWEST_LANE ? run.processes : [];

  const cells = (/** @type {Frame["last"]} */ { statement, effect, lane }) => {
    if (lane !== null && lanes.length > 0) {
      return lanes.map((_, own) => html("td", { class: `lane ${laneClass(own)}` }, own === lane ? effect : ""));
    }
    const who = lane === null ? html("code", {}, statement) : html("b", { class: laneClass(lane) }, run.processes[lane].name);
    return [html("td", { colspan: Math.max(1, lanes.length) }, who, html("span", {}, effect))];
  };
  const row = (/** @type {number} */ index) => {
    const { step, last } = run.frames[index];
    return html("tr", { class: last.isDecision ? "decision" : "", "data-frame": index }, html("th", { scope: "row" }, grouped(step)), ...cells(last));
  };
  const heads = lanes.map(({ name }, lane) => html("th", { scope: "col", class: laneClass(lane) }, name));
  const head = lanes.length === 0 ? [] : [html("thead", {}, html("tr", {}, html("th", { scope: "col" }, "step"), ...heads))];
  pane.replaceChildren(html("table", {}, ...head, html("tbody", {}, ...frames.map(row))));
  pane.scrollTop = pane.scrollHeight;
}
