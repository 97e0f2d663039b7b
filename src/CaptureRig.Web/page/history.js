import { byId, isTyping } from "./dom.js";

/**
 * A change that can be taken back.
 * @typedef {object} Step
 * @property {string} what For the buttons' hints.
 * @property {() => unknown} undo
 * @property {() => unknown} redo
 * @property {string} [shot] The one that it changes, unless it changes the look of all.
 */

const mostSteps = 200;

/** Review's changes. They are made one after another, and can be undone and redone. */
export class History {
  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  #queue = Promise.resolve();
  #undo = byId("undo", HTMLButtonElement);
  #redo = byId("redo", HTMLButtonElement);
  #attempt;
  #goTo;

  /** @param {import("./api.js").Attempt} attempt @param {(shot: string) => void} goTo Brings a shot into review. */
  constructor(attempt, goTo) {
    this.#attempt = attempt;
    this.#goTo = goTo;
    this.#undo.onclick = () => this.#step("undo");
    this.#redo.onclick = () => this.#step("redo");
    addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      if (isTyping(event.target) || !this.#undo.offsetParent) return;
      event.preventDefault();
      this.#step(key === "y" || event.shiftKey ? "redo" : "undo");
    });
  }

  /** Makes a change, once those before it have been made. @param {() => Promise<Step | void>} change Gives how to take it back. */
  make(change) {
    return this.#inTurn(async () => {
      const step = await change();
      if (!step) return;
      this.#done = [...this.#done.slice(-mostSteps), step];
      this.#undone = [];
    });
  }

  /** The same for a change that is made as it is redone. @param {Step} step */
  do(step) {
    return this.make(async () => {
      await step.redo();
      return step;
    });
  }

  /** @param {(step: Step) => boolean} isStale */
  forget(isStale) {
    this.#done = this.#done.filter((step) => !isStale(step));
    this.#undone = this.#undone.filter((step) => !isStale(step));
    this.#show();
  }

  /** Ends when the server has every change. */
  saved() {
    return this.#queue;
  }

  /** @param {"undo" | "redo"} way */
  #step(way) {
    this.#inTurn(async () => {
      const [from, to] = way === "undo" ? [this.#done, this.#undone] : [this.#undone, this.#done];
      const step = from.pop();
      if (!step) return;
      if (step.shot) this.#goTo(step.shot);
      await step[way]();
      to.push(step);
    });
  }

  /** @param {() => Promise<unknown>} work */
  #inTurn(work) {
    return (this.#queue = this.#queue.then(() => this.#attempt(work)).then(() => this.#show()));
  }

  #show() {
    const label = (/** @type {Step[]} */ steps) => ({ disabled: steps.length === 0, title: steps.at(-1)?.what ?? "" });
    Object.assign(this.#undo, label(this.#done));
    Object.assign(this.#redo, label(this.#undone));
  }
}
