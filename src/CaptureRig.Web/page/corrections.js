import { changes } from "./api.js";
import { brushes } from "./brushes.js";
import { byId } from "./dom.js";
import { tableControls } from "./table.js";
import { whitePicker } from "./white.js";

/** @param {import("./api.js").ShotSummary} shot */
function showSummary(shot) {
  const marks = byId("marks", HTMLElement);
  const made = [
    shot.garbage && "a prop brushed out",
    shot.retouch && "reflections retouched",
    shot.hasWhite && "its white set",
  ].filter(Boolean);
  marks.hidden = made.length === 0;
  marks.children[0].textContent = `This shot has ${made.join(", ")}.`;
  byId("unbrush", HTMLElement).hidden = !shot.garbage && !shot.retouch;
  byId("unwhite", HTMLElement).hidden = !shot.hasWhite;
}

/**
 * All that is corrected by hand in one shot, and not in the look of all.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./history.js").History} history
 */
export function corrections(viewer, tools, history) {
  const brush = brushes(viewer, tools, history);
  const table = tableControls(viewer, tools, history);
  const white = whitePicker(viewer, tools, history);
  const showing = byId("show-marks", HTMLInputElement);
  const [shotChanged, matteChanged] = [changes(), changes()];
  const showMarks = () => byId("viewer", HTMLElement).classList.toggle("marked", showing.checked || tools.isInHand);
  showing.onchange = tools.onChange = showMarks;

  /** Once its matte is in the viewer. @param {import("./api.js").ShotSummary} shot */
  return async (shot) => {
    showSummary(shot);
    white.open(shot);
    // While a tool is in hand, the page knows its strokes better than the server does.
    const isOther = matteChanged([shot.name, viewer.matteSize.width]);
    const isChanged = (isOther || !tools.isInHand) && shotChanged([shot.name, shot.stamp]);
    if (isOther || isChanged) await Promise.all([brush.open(shot), table.open(shot)]);
  };
}
