// The place in the run, and all that shows it.

/** @import { Run } from "./data.js" */
import { ChartPane } from "./chart.js";
import { pathOf } from "./data.js";
import { all, byId, grouped, html } from "./dom.js";
import { showCalls, showData, showExchanges, showProcesses, showSource, showSteps, showStory } from "./panes.js";

const LISTED_STEPS = 40;
const MOST_TICKS = 200;

export class Player {
  /** An index of `run.branches`. */
  branch = 0;
  /** @type {number[]} The frames of that branch. */
  path = [];
  /** An index of `path`. */
  at = 0;

  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.chart = run.chart === null ? null : new ChartPane(run, run.chart);
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    this.notes = all("#notes button").map((button) => ({ button, frame: Number(button.dataset.frame) }));
    /** @type {Map<number, number[]>} By frame, the branches that part after it. */
    this.forks = new Map();
    for (const [index, { parent, frameCount, firstFrame }] of run.branches.entries()) {
      if (parent !== null && frameCount > 0) {
        const path = pathOf(run, index);
        const before = path[path.indexOf(firstFrame) - 1];
        this.forks.set(before, [...(this.forks.get(before) ?? [parent]), index]);
      }
    }
    this.enter(run.firstBranch);
  }

  get frame() {
    return this.run.frames[this.path[this.at]];
  }

  /** The loop of a counterexample, if this branch has one. */
  get repeat() {
    return this.run.branches[this.branch].repeat;
  }

  get isAtEnd() {
    return this.at === this.path.length - 1;
  }

  /** Whether the state here is the one that the loop begins with. */
  get closesLoop() {
    return this.repeat !== null && this.repeat.from < this.repeat.to && this.frame.step === this.repeat.to;
  }

  /** @param {number} at */
  go(at) {
    this.at = Math.max(0, Math.min(at, this.path.length - 1));
    this.show();
  }

  /** @param {number} step */
  goToStep(step) {
    this.go(this.indexOfStep(step));
  }

  /**
   * Of the last frame that is not after it.
   * @param {number} step
   */
  indexOfStep(step) {
    return Math.max(0, this.path.findLastIndex((frame) => this.run.frames[frame].step <= step));
  }

  /**
   * It stays on this branch if that has the frame.
   * @param {number} frame
   */
  goToFrame(frame) {
    if (!this.path.includes(frame)) {
      this.enter(this.run.branches.findIndex(({ firstFrame, frameCount }) => frame < firstFrame + frameCount));
    }
    this.go(this.path.indexOf(frame));
  }

  /** @param {1 | -1} direction */
  goToNote(direction) {
    const distances = this.notes.map(({ frame }) => this.path.indexOf(frame)).filter((at) => at >= 0);
    const ahead = distances.map((at) => (at - this.at) * direction).filter((distance) => distance > 0);
    if (ahead.length > 0) {
      this.go(this.at + Math.min(...ahead) * direction);
    }
  }

  /**
   * Goes to where a branch parts from this one.
   * @param {number} branch
   */
  switchTo(branch) {
    const old = this.path;
    this.enter(branch);
    const parting = this.path.findIndex((frame, at) => frame !== old[at]);
    this.go(parting < 0 ? this.at : parting);
  }

  /** @param {1 | -1} direction */
  switchBy(direction) {
    const listed = all("#branches button").map((button) => Number(button.dataset.branch));
    this.switchTo(listed[(listed.indexOf(this.branch) + direction + listed.length) % listed.length]);
  }

  /**
   * Makes a branch the current one. The caller then goes to a place on it.
   * @param {number} branch
   */
  enter(branch) {
    this.branch = branch;
    this.path = pathOf(this.run, branch);
    const first = this.run.frames[this.path[0]].step;
    this.slider.min = String(first);
    this.slider.max = String(first + this.path.length - 1);
    for (const button of all("#branches button")) {
      button.setAttribute("aria-current", String(Number(button.dataset.branch) === branch));
    }
    this.showTicks();
  }

  showTicks() {
    const share = (/** @type {number} */ at) => `${(100 * at) / Math.max(1, this.path.length - 1)}%`;
    const tick = (/** @type {string} */ kind, /** @type {number} */ from, to = from) => {
      const element = html("i", { class: kind });
      element.style.left = share(from);
      element.style.width = share(to - from);
      return element;
    };
    const noted = new Set(this.notes.map(({ frame }) => frame));
    const ticks = this.path.flatMap((frame, at) => [
      ...(this.forks.has(frame) ? [tick("fork", at)] : []),
      ...(noted.has(frame) ? [tick("noted", at)] : []),
    ]);
    const band = this.repeat ? [tick("band", this.indexOfStep(this.repeat.from), this.indexOfStep(this.repeat.to))] : [];
    byId("ticks").replaceChildren(...band, ...ticks.slice(0, MOST_TICKS));
  }

  show() {
    const { run, frame } = this;
    showStory(run, frame);
    this.showPlace();
    this.showRemarks();
    showData(run, frame);
    showSource(run, frame);
    showCalls(frame);
    showProcesses(run, frame);
    showExchanges(run, frame);
    showSteps(run, this.path.slice(Math.max(0, this.at + 1 - LISTED_STEPS), this.at + 1));
    this.chart?.show(frame);
    document.dispatchEvent(new Event("moved"));
  }

  showPlace() {
    const { lastStep } = this.run.branches[this.branch];
    const branch = all("#branches button").length > 1 ? `, branch ${this.branch + 1}` : "";
    const place = `Step ${grouped(this.frame.step)} of ${grouped(lastStep)}${branch}`;
    byId("place").textContent = place;
    this.slider.value = String(Number(this.slider.min) + this.at);
    this.slider.setAttribute("aria-valuetext", place);
    all("#first, #back").forEach((button) => button.setAttribute("aria-disabled", String(this.at === 0)));
    all("#forward, #end").forEach((button) => button.setAttribute("aria-disabled", String(this.isAtEnd)));
  }

  /** The notes, the loop and the ways on. */
  showRemarks() {
    const here = this.path[this.at];
    const { step } = this.frame;
    const remarks = [];
    for (const { button, frame } of this.notes) {
      button.setAttribute("aria-current", String(frame === here));
      if (frame === here) {
        remarks.push(html("p", { class: "note" }, button.lastElementChild?.textContent ?? ""));
      }
    }
    if (this.repeat !== null && this.repeat.from <= step && step <= this.repeat.to) {
      const again = this.closesLoop ? [html("button", { "data-step": this.repeat.from }, "Go round again")] : [];
      remarks.push(html("p", { class: "loop" }, this.repeat.text, ...again));
    }
    const following = this.run.frames[this.path[this.at + 1]];
    if ((following?.step ?? this.run.branches[this.branch].lastStep + 1) > step + 1) {
      remarks.push(html("p", { class: "gap" }, "The steps that follow are not on this page."));
    }
    const ways = (this.forks.get(here) ?? []).flatMap((branch) => this.wayInto(branch));
    if (ways.length > 0) {
      remarks.push(html("p", { class: "ways" }, "The run branches here:", ...ways));
    }
    const hadFocus = byId("remarks").contains(document.activeElement);
    byId("remarks").replaceChildren(...remarks);
    if (hadFocus) {
      byId("forward").focus({ preventScroll: true });
    }
  }

  /**
   * A button for the step that a branch makes from here, if the page has it.
   * @param {number} branch
   */
  wayInto(branch) {
    const frame = pathOf(this.run, branch)[this.at + 1];
    if (frame === undefined) {
      return [];
    }
    const name = html("b", {}, `Branch ${branch + 1}`);
    return [html("button", { "data-frame": frame }, name, " ", this.run.frames[frame].last.effect)];
  }
}
