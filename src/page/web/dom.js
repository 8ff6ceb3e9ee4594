// Making elements. A string only ever becomes a text node or the value of an attribute.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (found === null) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

/** @param {string} selector */
export function all(selector) {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
}

/**
 * Scrolls a pane, and never the page, so that an element is well inside it.
 * @param {Element} pane
 * @param {Element} element
 */
export function reveal(pane, element) {
  const room = pane.getBoundingClientRect();
  const place = element.getBoundingClientRect();
  const margin = Math.min(40, room.height / 5);
  if (place.top < room.top + margin || place.bottom > room.bottom - margin) {
    pane.scrollTop += (place.top + place.bottom - room.top - room.bottom) / 2;
  }
  // Charts stand side by side, and the middle of a figure is near that of its chart.
  pane.scrollLeft += (place.left + place.right - room.left - room.right) / 2;
}

/** @param {number} number */
export function grouped(number) {
  return number.toLocaleString("en");
}

/**
 * The class that gives a process its colour.
 * @param {number} process
 */
export function laneClass(process) {
  return `lane-${process % 6}`;
}
