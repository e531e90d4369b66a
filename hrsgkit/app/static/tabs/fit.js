// What has fouled, from a plant's readings.
import { columnMap, tableJob } from "../columns.js";
import { el } from "../dom.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Finds what has fouled and what that costs, by matching the plant to its readings. " +
  "It needs the banks as built, and a table with the load and some measured results.";

function mount(panel, editor) {
  const map = columnMap(panel, editor.draft, { label: "Readings", isForFit: true, onchange: () => job.changed() });
  const open = el("button", { hidden: true, onclick: () => job.open() }, "Open the matched case");
  const job = jobPanel(panel, editor, {
    job: "fit",
    action: "Fit",
    about: ABOUT,
    controls: map.element,
    ...tableJob(map, "readings"),
    onResult() {
      map.fold();
      open.hidden = false;
    },
  });
  job.toolbar.append(open);
}

export const fit = { id: "fit", label: "Fit", kinds: ["case"], mount };
