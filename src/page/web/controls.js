// Keys, buttons, the slider and the address.

import { unpack } from "./data.js";
import { byId } from "./dom.js";
import { reserveRows } from "./panes.js";
import { Player } from "./player.js";

/** Milliseconds between two steps, from slow to fast. */
const PACES = [2000, 1200, 700, 350, 150, 60, 20];
const LEAP = 10;
/** In pixels. */
const CHART_SHIFT = 80;
/** Browsers limit how often the address may change. */
const ADDRESS_DELAY = 250;

class Playback {
  pace = 2;
  /** @type {number | undefined} */
  timer;

  /** @param {Player} player */
  constructor(player) {
    this.player = player;
  }

  toggle() {
    if (this.timer !== undefined) {
      this.stop();
      return;
    }
    if (this.player.isAtEnd && !this.player.closesLoop) {
      this.player.go(0);
    }
    this.schedule();
    this.showState();
  }

  stop() {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.showState();
  }

  /** @param {number} by */
  changePace(by) {
    this.pace = Math.max(0, Math.min(this.pace + by, PACES.length - 1));
  }

  schedule() {
    this.timer = window.setTimeout(() => this.advance(), PACES[this.pace]);
  }

  advance() {
    const { player } = this;
    player.go(1 + (player.closesLoop && player.repeat ? player.indexOfStep(player.repeat.from) : player.at));
    if (player.isAtEnd && !player.closesLoop) {
      this.stop();
    } else {
      this.schedule();
    }
  }

  showState() {
    const isPlaying = this.timer !== undefined;
    byId("play").setAttribute("aria-pressed", String(isPlaying));
    // A screen reader could not keep up.
    byId("story").setAttribute("aria-live", isPlaying ? "off" : "polite");
  }
}

function toggleTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
}

/** The name of the action of each key. A button has the name of its action as its id. */
const KEYS = /** @type {Record<string, string | undefined>} */ ({
  ArrowRight: "forward",
  " ": "forward",
  PageDown: "forward",
  ArrowLeft: "back",
  PageUp: "back",
  "Shift ArrowRight": "leap",
  "Shift ArrowLeft": "leapBack",
  Home: "first",
  End: "end",
  "[": "previousBranch",
  "]": "nextBranch",
  ",": "previousNote",
  ".": "nextNote",
  p: "play",
  "-": "slower",
  "+": "faster",
  "=": "faster",
  h: "chartLeft",
  l: "chartRight",
  d: "theme",
  "?": "help",
});

class Controls {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.playback = new Playback(player);
    /** @type {Record<string, (() => void) | undefined>} These stop the playback. */
    this.motions = {
      forward: () => player.go(player.at + 1),
      back: () => player.go(player.at - 1),
      leap: () => player.go(player.at + LEAP),
      leapBack: () => player.go(player.at - LEAP),
      first: () => player.go(0),
      end: () => player.go(Infinity),
      previousBranch: () => player.switchBy(-1),
      nextBranch: () => player.switchBy(1),
      previousNote: () => player.goToNote(-1),
      nextNote: () => player.goToNote(1),
    };
    /** @type {Record<string, (() => void) | undefined>} */
    this.settings = {
      play: () => this.playback.toggle(),
      slower: () => this.playback.changePace(-1),
      faster: () => this.playback.changePace(1),
      chartLeft: () => byId("chart").scrollBy(-CHART_SHIFT, 0),
      chartRight: () => byId("chart").scrollBy(CHART_SHIFT, 0),
      theme: toggleTheme,
      help: () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal(),
    };
  }

  /** @param {string} action */
  perform(action) {
    if (action in this.motions) {
      this.playback.stop();
    }
    (this.motions[action] ?? this.settings[action])?.();
  }

  /** @param {HTMLElement} element A button, or a row of the steps. */
  activate(element) {
    const { frame, branch, step, pane } = element.dataset;
    if ((frame ?? branch ?? step) !== undefined) {
      this.playback.stop();
    }
    if (frame !== undefined) {
      this.player.goToFrame(Number(frame));
    } else if (branch !== undefined) {
      this.player.switchTo(Number(branch));
    } else if (step !== undefined) {
      this.player.goToStep(Number(step));
    } else if (pane !== undefined) {
      element.setAttribute("aria-pressed", String(!byId(pane).toggleAttribute("hidden")));
      this.player.show();
    } else {
      this.perform(element.id);
    }
  }

  /** @param {number} value */
  slide(value) {
    this.playback.stop();
    this.player.go(value - Number(this.player.slider.min));
  }

  /** As in `#step=12&branch=2`. */
  followAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const branch = Number(address.get("branch")) - 1;
    if (this.player.run.branches[branch]?.frameCount > 0) {
      this.player.enter(branch);
    }
    this.player.goToStep(Number(address.get("step")));
  }

  writeAddress() {
    const { branch, frame } = this.player;
    history.replaceState(null, "", `#step=${frame.step}&branch=${branch + 1}`);
  }
}

/**
 * `undefined` for a key that is left to the browser.
 * @param {KeyboardEvent} event
 */
function actionOf(event) {
  const isShortcut = event.metaKey || (event.ctrlKey !== event.altKey && !/^[[\]]$/.test(event.key));
  const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
  if (isShortcut || pressesButton || byId("keys").hasAttribute("open")) {
    return undefined;
  }
  return (event.shiftKey ? KEYS[`Shift ${event.key}`] : undefined) ?? KEYS[event.key];
}

async function start() {
  const run = await unpack(byId("run").textContent ?? "");
  reserveRows(run);
  const controls = new Controls(new Player(run));
  controls.followAddress();
  byId("unready").remove();

  let addressTimer = 0;
  document.addEventListener("moved", () => {
    clearTimeout(addressTimer);
    addressTimer = window.setTimeout(() => controls.writeAddress(), ADDRESS_DELAY);
  });
  window.addEventListener("hashchange", () => controls.followAddress());
  window.addEventListener("resize", () => controls.player.show());
  return controls;
}

// What the user does while the run is being unpacked waits for it, in order.
const started = start();

document.addEventListener("keydown", (event) => {
  const action = actionOf(event);
  if (action !== undefined) {
    event.preventDefault();
    void started.then((controls) => controls.perform(action));
  }
});

document.addEventListener("click", ({ target }) => {
  const element = target instanceof Element ? target.closest("button, [data-frame]") : null;
  if (element instanceof HTMLElement) {
    void started.then((controls) => controls.activate(element));
  }
});

byId("slider").addEventListener("input", ({ target }) => {
  const value = /** @type {HTMLInputElement} */ (target).valueAsNumber;
  void started.then((controls) => controls.slide(value));
});
