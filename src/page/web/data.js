// The run, as `src/page/data.rs` writes it.

/** @typedef {[role: string, text: string, cells: number]} Span */
/** @typedef {{ columns: number, rows: number }} Extent */
/** @typedef {{ vertex: number, line: number | null, state: string, detail: string }} Process */
/** @typedef {{ name: string, line: number | null, locals: string }} Call */
/** @typedef {{ isInput: boolean, value: string }} Exchange */

/**
 * @typedef {object} Frame
 * @property {number} step
 * @property {{ statement: string, effect: string, isDecision: boolean, lane: number | null }} last
 * @property {{ kind: string, text: string, details: string[] }} next
 * @property {number | null} vertex
 * @property {[from: number, to: number] | null} edge
 * @property {[first: number, last: number] | null} sourceLines
 * @property {number[]} wide Indexes of `Run.lines`, as `narrow`, `console` and `spoken` are.
 * @property {number[]} narrow
 * @property {number[]} spoken
 * @property {number[]} console
 * @property {Exchange[]} exchanges
 * @property {Call[]} calls
 * @property {Process[]} processes The first few.
 * @property {string | null} otherProcesses
 */

/**
 * @typedef {object} Branch
 
 * @property {number | null} parent An index of `Run.branches`.
 * @property {number} forkStep
 * @property {number} lastStep
 * @property {number} firstFrame
 * @property {number} frameCount
 * @property {{ from: number, to: number, text: string } | null} repeat
 */

/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Chart
 * @property {number} width
 * @property {number} height
 * @property {{ vertices: number[], role: string, corners: Point[] }[]} figures
 * @property {{ from: number, to: number, points: Point[] }[]} edges Between the figures with these indexes.
 * @property {{ middle: Point, text: string, isLabel: boolean }[]} texts
 */

/**
 * @typedef {object} Run
 * @property {Chart | null} chart
 * @property {Branch[]} branches
 * @property {number} firstBranch
 * @property {{ name: string, marker: string }[]} processes
 * @property {Extent} wide
 * @property {Extent} narrow
 * @property {Span[][]} lines
 * @property {Frame[]} frames
 */

/**
 * @param {string} packed JSON, deflated and in Base64.
 * @returns {Promise<Run>}
 */
export function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const source = new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return new Response(source.pipeThrough(new DecompressionStream("deflate"))).json();
}

/**
 * The frames of a branch in order, with those that it inherits. They are indexes of `run.frames`.
 * @param {Run} run
 * @param {number} index Of the branch.
 */
export function pathOf(run, index) {
  const parts = [];
  let before = Infinity;
  for (let at = /** @type {number | null} */ (index); at !== null; at = run.branches[at].parent) {
    const { firstFrame, frameCount, forkStep } = run.branches[at];
    const own = Array.from({ length: frameCount }, (_, offset) => firstFrame + offset);
    parts.push(own.filter((frame) => run.frames[frame].step < before));
    before = Math.min(before, forkStep);
  }
  return parts.reverse().flat();
}

/**
 * @param {Run} run
 * @param {number[]} lines
 */
export function plainText(run, lines) {
  return lines.map((line) => run.lines[line].map(([, text]) => text).join("")).join("\n");
}
