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

/** @param {EventTarget | null} target */
export const isTyping = (target) => target instanceof HTMLInputElement && target.type === "text";

/** Whether a key belongs to the control that has the focus. @param {KeyboardEvent} event */
function isForFocus({ key, target }) {
  const isPressable =
    target instanceof HTMLButtonElement ||
    (target instanceof HTMLElement && target.tagName === "SUMMARY") ||
    (target instanceof HTMLAnchorElement && !target.closest("nav"));
  if (key === "Enter") return isPressable;
  return isTyping(target) || (key === "Escape" && target instanceof HTMLSelectElement);
}

/** Makes each visible control's `aria-keyshortcuts` press it. */
export function enableShortcuts() {
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    // Once a field is done with, keys are shortcuts again.
    if ((isTyping(target) || target instanceof HTMLSelectElement) && ["Enter", "Escape"].includes(key))
      /** @type {HTMLElement} */ (target).blur();
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || isForFocus(event)) return;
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
