// What has fouled, from a plant's readings.
import { columnMap, hasBanks, tableJob } from "../columns.js";
import { el } from "../dom.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Finds what has fouled and what that costs, by matching the plant to its readings. " +
  "It needs the banks as built, and a table with the load and some measured results.";
const NO_BANKS =
  "A fit needs the tube banks as they are built, and this case has none. " +
  "Give each section's bank in the form, or size the case under Design and keep its hardware.";

function mount(panel, editor) {
  const map = columnMap(panel, editor.draft, { label: "Readings", isForFit: true, onchange: () => job.changed() });
  const open = el("button", { hidden: true, onclick: () => job.open() }, "Open the matched case");
  const job = jobPanel(panel, editor, {
    job: "fit",
    action: "Fit",
    about: ABOUT,
    controls: map.element,
    ...tableJob(map, "readings"),
    async ready() {
      await editor.draft.settled();
      if (!editor.draft.problems.length && !hasBanks(editor.draft)) throw new Error(NO_BANKS);
      await map.ready();
    },
    onResult() {
      map.fold();
      open.hidden = false;
    },
  });
  job.toolbar.append(open);
}

export const fit = { id: "fit", label: "Fit", kinds: ["case"], mount };
