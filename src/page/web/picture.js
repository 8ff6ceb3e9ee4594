// Lines of cells as a drawing. Borders and bars become shapes, so they join up in any font.

/** @import { Extent, Run, Span } from "./data.js" */
import { svg } from "./dom.js";

const CELL = { width: 10, height: 22, baseline: 16.5 };
/** The most pixels that a cell is wide. */
const WIDEST_CELL = 15;
const EIGHTHS = "▁▂▃▄▅▆▇█";

/** Each from the middle of its cell. */
const STROKES = /** @type {Record<string, string | undefined>} */ ({
  "─": "m-5 0h10",
  "│": "m0-11v22",
  "┌": "m5 0h-5v11",
  "┐": "m-5 0h5v11",
  "└": "m5 0h-5v-11",
  "┘": "m-5 0h5v-11",
  "├": "h5m-5-11v22",
  "┤": "h-5m5-11v22",
  "┬": "v11m-5-11h10",
  "┴": "v-11m-5 11h10",
  "┼": "m-5 0h10m-5-11v22",
  "╭": "m5 0q-5 0-5 6v5",
  "╮": "m-5 0q5 0 5 6v5",
  "╰": "m5 0q-5 0-5-6v-5",
  "╯": "m-5 0q5 0 5-6v-5",
});

const SHAPES = Object.keys(STROKES).join("") + EIGHTHS;
/** One shape, or words with single spaces between them. */
const PIECE = new RegExp(`[${SHAPES}]|[^ ${SHAPES}]+(?: [^ ${SHAPES}]+)*`, "gu");

class Sheet {
  /** @type {Map<string, string>} The path of each class. Shapes in one path have no seams. */
  paths = new Map();
  /** @type {Element[]} */
  elements = [];
  /** @type {{ role: string, x: number, bottom: number, height: number }[]} */
  blocks = [];
  /** @type {{ role: string, x: number, y: number, width: number }[]} */
  highlights = [];

  /**
   * @param {string} classes
   * @param {string} path
   */
  addPath(classes, path) {
    this.paths.set(classes, (this.paths.get(classes) ?? "") + path);
  }

  /**
   * @param {Span} span
   * @param {number} column
   * @param {number} row
   */
  addSpan([role, text, cells], column, row) {
    // Only a span of one word has letters that are not one cell wide.
    const cellsOf = (/** @type {string} */ part) => (part === text ? cells : [...part].length);
    const top = row * CELL.height;
    for (const { 0: piece, index } of text.matchAll(PIECE)) {
      const left = (column + cellsOf(text.slice(0, index))) * CELL.width;
      const stroke = STROKES[piece];
      if (piece.length === 1 && stroke !== undefined) {
        this.addPath(`stroke ${role}`, `M${left + CELL.width / 2} ${top + CELL.height / 2}${stroke}`);
      } else if (piece.length === 1 && EIGHTHS.includes(piece)) {
        const height = ((EIGHTHS.indexOf(piece) + 1) * CELL.height) / EIGHTHS.length;
        this.blocks.push({ role, x: left, bottom: top + CELL.height, height });
      } else {
        this.addText(piece, role, { x: left, y: top, width: cellsOf(piece) * CELL.width });
      }
    }
  }

  /**
   * @param {string} text
   * @param {string} role
   * @param {{ x: number, y: number, width: number }} place
   */
  addText(text, role, { x, y, width }) {
    const before = this.highlights.at(-1);
    if (before?.role === role && before.y === y && x - before.x - before.width <= CELL.width) {
      before.width = x + width - before.x;
    } else if (role === "written" || role === "read") {
      this.highlights.push({ role, x, y, width });
    }
    this.elements.push(svg("text", { class: role, x, y: y + CELL.baseline, textLength: width }, text));
  }

  /** From the back to the front. Bars spread into the blanks between them. */
  finish() {
    const lefts = [...new Set(this.blocks.map(({ x }) => x))].sort((a, b) => a - b);
    const pitch = Math.min(4 * CELL.width, ...lefts.slice(1).map((x, index) => x - lefts[index]));
    const spread = Math.max(0, 0.7 * pitch - CELL.width) / 2;
    for (const { role, x, bottom, height } of this.blocks) {
      this.addPath(`block ${role}`, `M${x - spread} ${bottom}v${-height}h${CELL.width + 2 * spread}v${height}z`);
    }
    const highlights = this.highlights.map(({ role, x, y, width }) =>
      svg("rect", { class: role, x: x - 2, y: y + 1, width: width + 4, height: CELL.height - 2, rx: 4 }),
    );
    const paths = [...this.paths].map(([classes, d]) => svg("path", { class: classes, d }));
    return [...highlights, ...paths, ...this.elements];
  }
}

/**
 * @param {Run} run
 * @param {number[]} lines
 * @param {Extent} extent The same for all frames, so that the picture holds still.
 */
export function drawPicture(run, lines, extent) {
  const sheet = new Sheet();
  lines.forEach((line, row) => {
    let column = 0;
    for (const span of run.lines[line]) {
      sheet.addSpan(span, column, row);
      column += span[2];
    }
  });
  
  const viewBox = `-4 0 ${extent.columns * CELL.width + 8} ${extent.rows * CELL.height}`;
  const attributes = { viewBox, preserveAspectRatio: "xMidYMin meet", "aria-hidden": "true" };
  const picture = svg("svg", attributes, ...sheet.finish());
  picture.style.maxWidth = `${(extent.columns + 1) * WIDEST_CELL}px`;
  return picture;
}
