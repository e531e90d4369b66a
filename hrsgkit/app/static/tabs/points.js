// A table of points or a historian's export: each row rated and added up, or the plant sized for them.
import { recall, remember } from "../choices.js";
import { columnMap, hasBanks, tableJob } from "../columns.js";
import { el } from "../dom.js";
import { jobPanel } from "../job.js";

const JOBS = {
  rate: {
    label: "Rate each row",
    action: "Rate the rows",
    about: "Rates the plant at each row. Where the rows have times, it adds up heat, fuel and money by month and year.",
  },
  size: {
    label: "Size for them",
    action: "Size for the table",
    about: "Chooses hardware that meets the case's targets and holds its limits at every row, and values it over their hours.",
  },
  optimize: {
    label: "Optimize for them",
    action: "Optimize for the table",
    about: "Searches for the design that pays best over the rows' hours. It needs prices, and takes longer.",
  },
  balance: {
    label: "Balance only",
    action: "Balance for the table",
    about: "The heat balance of the case's targets at the table's loads, with no hardware.",
  },
};

function mount(panel, editor) {
  const jobs = new Map();
  const map = columnMap(panel, editor.draft, {
    label: "Table",
    onchange: () => jobs.forEach((each) => each.job.changed()),
  });
  const choices = Object.entries(JOBS).map(([job, { label }]) =>
    el("label", {}, el("input", { type: "radio", name: "points-job", value: job, onchange: () => choose(job) }), label),
  );

  function choose(job) {
    remember("points", editor.draft.place, job);
    show(job);
  }

  function show(job) {
    if (!jobs.has(job)) {
      const place = panel.appendChild(el("div"));
      jobs.set(job, { place, job: jobPanel(place, editor, { job, ...JOBS[job], ...tableJob(map, "points") }) });
    }
    for (const [name, { place }] of jobs) place.hidden = name !== job;
    panel.querySelector(`[name="points-job"][value="${job}"]`).checked = true;
    jobs.get(job).place.dispatchEvent(new Event("shown"));
  }

  const about = "A CSV file or a workbook with a row for each operating point, such as a historian's export as it stands.";
  panel.append(
    el("p", { class: "muted" }, about),
    map.element,
    el("fieldset", { class: "switch table-job" }, el("legend", { class: "unseen" }, "What to do with the rows"), choices),
  );
  panel.addEventListener("shown", () => show(panel.querySelector('[name="points-job"]:checked').value));
  show(recall("points", editor.draft.place) ?? (hasBanks(editor.draft) ? "rate" : "size"));
}

export const points = { id: "points", label: "Points", kinds: ["case"], mount };
