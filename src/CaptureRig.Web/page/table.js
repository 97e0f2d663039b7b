import { post, shotRoute, store } from "./api.js";
import { byId, svg } from "./dom.js";
import { Mask, pathBetween, strokeMark } from "./mask.js";

/** @typedef {{path: string, width: number, kind: "object" | "table"}} Stroke */
const colours = { object: "#fff", table: "#000" };
const unapplied = "A stroke for the outline";

/**
 * The controls that correct the outline on the table. Strokes are white on the object and black on the table, and the
 * shot is solved again with them when the user asks.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./history.js").History} history
 */
export function tableControls(viewer, tools, history) {
  const size = byId("brush-size", HTMLInputElement);
  const keep = byId("keep-table", HTMLInputElement);
  const apply = byId("apply-strokes", HTMLButtonElement);
  const clear = byId("clear-strokes", HTMLButtonElement);
  let shot = "";
  /** The strokes that the shot was solved with. @type {Blob | null} */
  let applied = null;
  /** Those that have been drawn since. @type {Stroke[]} */
  let drawn = [];
  let wet = "";

  /** @param {Stroke[]} strokes */
  function show(strokes) {
    const marks = strokes.map(({ path, width, kind }) => strokeMark(path, width, kind));
    viewer.showOnMatte("strokes", svg("g", { class: "strokes" }, ...marks));
    apply.disabled = strokes.length === 0;
    clear.disabled = strokes.length === 0 && !applied;
  }

  function dropDrawn() {
    history.forget((step) => step.what === unapplied);
    show((drawn = []));
  }

  /** @param {Stroke["kind"]} kind @returns {import("./viewer/viewer.js").Brush} */
  const brush = (kind) => ({
    radius: () => size.valueAsNumber / 4,
    stroke(from, to) {
      wet += pathBetween(from, to);
      show([...drawn, { path: wet, width: size.valueAsNumber / 2, kind }]);
    },
    lift() {
      const before = drawn;
      const after = (drawn = [...drawn, { path: wet, width: size.valueAsNumber / 2, kind }]);
      wet = "";
      history.make(async () => ({
        what: unapplied,
        undo: () => show((drawn = before)),
        redo: () => show((drawn = after)),
      }));
    },
  });

  /** @param {string} what @param {Blob | null} strokes */
  function solveWith(what, strokes) {
    const [route, before] = [`${shotRoute(shot)}/strokes.png`, applied];
    tools.putDown();
    dropDrawn();
    if (strokes || before)
      history.do({ what, shot, undo: () => store(route, before), redo: () => store(route, strokes) });
  }

  tools.add(byId("mark-object", HTMLButtonElement), brush("object"));
  tools.add(byId("mark-table", HTMLButtonElement), brush("table"));
  apply.onclick = async () => {
    const mask = new Mask("transparent");
    await mask.load(applied, viewer.matteSize);
    for (const { path, width, kind } of drawn) mask.paint(path, width, colours[kind]);
    solveWith("Applying the strokes", await mask.png());
  };
  clear.onclick = () => solveWith("Clearing the strokes", null);
  keep.onchange = () => {
    const [route, isKept] = [`${shotRoute(shot)}/table`, keep.checked];
    const choose = (/** @type {boolean} */ choice) => () => post(route, { keep: choice });
    history.do({ what: "The choice of the table", shot, undo: choose(!isKept), redo: choose(isKept) });
  };

  return {
    /** @param {import("./api.js").ShotSummary} summary */
    async open(summary) {
      applied = await Mask.fetch(`${shotRoute(summary.name)}/strokes.png`, summary.strokes);
      keep.checked = !!summary.tableKept;
      if (shot === summary.name) return show(drawn);
      shot = summary.name;
      dropDrawn();
    },
  };
}
