// Builds the page from elements and text nodes only, so that a name can never become markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @template {Element} T
 * @param {string} id @param {new () => T} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no #${id}.`);
  return element;
}

/** A key's hint beside a label. @param {string} key */
export const hint = (key) => html("kbd", { "aria-hidden": "true" }, key);

/** Where a pointer is, in an SVG's own units. @param {SVGSVGElement} element @param {MouseEvent} event */
export const pointIn = (element, event) =>
  new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM()?.inverse());

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/** Makes each visible control's `aria-keyshortcuts` press it. */
export function enableShortcuts() {
  addEventListener("keydown", (event) => {
    const target = event.target;
    // A list takes letters to find its entries by, but none starts with a digit.
    const typing =
      (target instanceof HTMLSelectElement && !/\d/.test(event.key)) ||
      (target instanceof HTMLInputElement && target.type === "text");
    // Once a field is done with, keys are shortcuts again.
    if (typing && ["Enter", "Escape"].includes(event.key)) target.blur();
    const pressesFocus =
      event.key === "Enter" &&
      (target instanceof HTMLButtonElement || (target instanceof HTMLAnchorElement && !target.closest("nav")));
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      event.repeat ||
      pressesFocus ||
      (typing && event.key.length === 1)
    )
      return;
    for (const control of document.querySelectorAll("[aria-keyshortcuts]")) {
      if (
        control instanceof HTMLElement &&
        control.offsetParent &&
        control.getAttribute("aria-keyshortcuts")?.toLowerCase() === event.key.toLowerCase()
      ) {
        event.preventDefault();
        control.click();
        return;
      }
    }
  });
}
