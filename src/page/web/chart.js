// The flowchart. It is drawn once, and a frame only marks it.

/** @import { Chart, Frame, Point, Run } from "./data.js" */
import { byId, laneClass, reveal, svg } from "./dom.js";

/** It shrinks to fit its pane, and scrolls rather than shrink further. */
const LEAST_SCALE = 0.72;
const MOST_MARKERS = 4;

/** @param {Point[]} corners */
function boundsOf(corners) {
  const xs = corners.map(([x]) => x);
  const ys = corners.map(([, y]) => y);
  const x = Math.min(...xs);
  const y = Math.min(...ys);
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

/** @param {Chart["figures"][number]} figure */
function outline({ role, corners }) {
  if (role === "terminal") {
    return svg("rect", { class: `figure ${role}`, ...boundsOf(corners), rx: 14 });
  }
  return svg("polygon", { class: `figure ${role}`, points: corners.join(" ") });
}

/** @param {Point[]} points */
function arrow(points) {
  const [x, y] = points[points.length - 1];
  const [fromX, fromY] = points.findLast(([otherX, otherY]) => otherX !== x || otherY !== y) ?? [x, y - 1];
  const degrees = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  const head = svg("path", { d: "M-1 0l-9-4.5v9z", transform: `translate(${x} ${y}) rotate(${degrees})` });
  return svg("g", { class: "edge" }, svg("polyline", { points: points.join(" ") }), head);
}

export class ChartPane {
  /**
   * @param {Run} run
   * @param {Chart} chart
   */
  constructor(run, chart) {
    this.run = run;
    this.pane = byId("chart");
    this.figures = new Map(chart.figures.map((figure) => [figure, outline(figure)]));
    this.edges = new Map(chart.edges.map((edge) => [edge, arrow(edge.points)]));
    this.markers = svg("g", {});
    /** By vertex, the index of its figure. */
    this.places = new Map(chart.figures.flatMap(({ vertices }, index) => vertices.map((vertex) => [vertex, index])));

    const drawing = svg("svg", { viewBox: `0 0 ${chart.width} ${chart.height}`, "aria-hidden": "true" });
    [...this.edges.values(), ...this.figures.values()].forEach((shape) => drawing.append(shape));
    for (const { middle, text, isLabel } of chart.texts) {
      drawing.append(svg("text", { class: isLabel ? "label" : "name", x: middle[0], y: middle[1] + 5 }, text));
    }
    drawing.append(this.markers);
    drawing.style.minWidth = `${chart.width * LEAST_SCALE}px`;
    drawing.style.maxWidth = `${chart.width}px`;
    this.pane.replaceChildren(drawing);
  }

  /** @param {Frame} frame */
  show(frame) {
    const [source, target] = (frame.edge ?? []).map((vertex) => this.places.get(vertex));
    for (const [{ from, to }, shape] of this.edges) {
      shape.classList.toggle("taken", from === source && to === target);
    }
    this.markers.replaceChildren();
    const running = [...frame.processes.entries()].filter(([, { state }]) => state !== "ended");
    for (const [{ vertices, corners }, shape] of this.figures) {
      const isCurrent = frame.vertex !== null && vertices.includes(frame.vertex);
      shape.classList.toggle("current", isCurrent);
      if (isCurrent) {
        reveal(this.pane, shape);
      }
      const here = running.filter(([, { vertex }]) => vertices.includes(vertex)).map(([process]) => process);
      this.addMarkers(here, corners);
    }
  }

  /**
   * @param {number[]} processes
   * @param {Point[]} corners Of the figure where they stand.
   */
  addMarkers(processes, corners) {
    let { x, y } = boundsOf(corners);
    for (const [index, process] of processes.slice(0, MOST_MARKERS + 1).entries()) {
      const text = index < MOST_MARKERS ? this.run.processes[process].marker : `+${processes.length - index}`;
      const width = 10 + 7.5 * text.length;
      const pill = svg("rect", { x, y: y - 13, width, height: 17, rx: 8.5 });
      const name = svg("text", { x: x + width / 2, y: y - 0.5 }, text);
      this.markers.append(svg("g", { class: `marker ${laneClass(process)}` }, pill, name));
      x += width + 2;
    }
  }
}
