// A job at every combination of some inputs' values.
import { recall, remember, runLine } from "../choices.js";
import { el } from "../dom.js";
import { inputChoice, isBare, pathsOf } from "../input-choice.js";
import { inputRows } from "../input-rows.js";
import { jobPanel } from "../job.js";

const ABOUT =
  "Runs a job over a range of one input, drawn as lines, or over every combination of several, drawn as maps. " +
  "The case itself stays as it is.";
const RUNS = {
  balance: "Balance: steam, duty and temperatures",
  rate: "Rate: the same plant",
  size: "Size: a new design, with cost and payback",
  optimize: "Optimize: the best design (slow)",
};
const NO_AXIS = { path: "", isList: false, from: "", to: "", count: "7", list: "" };
const TARGETS = [".pinch", ".gas_outlet_temperature"];

let made = 0;

/** From `PATH=FROM:TO:COUNT`, or values with | between them. */
function readAxis(argument) {
  const [, path, values = ""] = argument.match(/([^=]*)=?(.*)/);
  if (values.includes("|")) return { ...NO_AXIS, path, isList: true, list: values.split("|").join("; ") };
  const [from = "", to = "", count = NO_AXIS.count] = values.split(":");
  return { ...NO_AXIS, path, from, to, count };
}

/** Somewhere to start: every choice, or round steps about the case's own value. */
function suggestAxis({ path, value, choices = [], kind }) {
  const all = ["true", "false"].includes(value) ? ["true", "false"] : choices;
  if (all.length) return { ...NO_AXIS, path, isList: true, list: all.join("; ") };
  const [, number, unit] = value?.match(/^(\d+(?:\.\d+)?)( .+)?$/) ?? [];
  if (!Number(number)) return { ...NO_AXIS, path };
  if (!unit && !kind && !number.includes(".")) {
    const from = Math.max(1, number - 2);
    return { ...NO_AXIS, path, from: String(from), to: String(from + 4), count: "5" };
  }
  const share = { temperature: 0.03, "temperature difference": 0.2 }[kind] ?? 0.1;
  const step = Number((number * share).toPrecision(1));
  const end = (steps) => `${Number(((Math.round(number / step) + steps) * step).toPrecision(6))}${unit ?? ""}`;
  return { ...NO_AXIS, path, from: end(-3), to: end(3) };
}

// A comma may be part of a number, so it does not part a list.
function listed({ list }) {
  return list
    .split(/[;|]/)
    .map((value) => value.trim())
    .filter(Boolean);
}

function lengthOf(axis) {
  return axis.isList ? listed(axis).length : Number(axis.count);
}

/** What must be given before the engine can read it. */
function lack(axis, axes) {
  if (!axis.path) return "Choose an input to vary.";
  if (axes.find((each) => each.path === axis.path) !== axis) return "It is varied twice. Remove one of the two.";
  if (axis.isList) return listed(axis).length ? "" : "Give its values, with a semicolon between them.";
  if (!axis.from.trim() || !axis.to.trim()) return "Give both ends of its range.";
  return /^\d+$/.test(axis.count.trim()) && axis.count > 1
    ? ""
    : "Give the number of points: a whole number, 2 or more.";
}

/** The fields of `axis`, which they change in place. */
function axisRow(draft, axis, onchange, onremove) {
  const remark = el("td", { colspan: 6, id: `axis-remark-${++made}` });
  const field = (key, more) =>
    el("input", { "aria-describedby": remark.id, oninput: (event) => set({ [key]: event.target.value }), ...more });
  const fields = {
    from: field("from"),
    to: field("to"),
    count: field("count", { inputmode: "numeric" }),
    list: field("list", { placeholder: "Values, as: 5 K; 8 K; 15 K" }),
  };
  const choice = inputChoice(draft, {
    label: "Input to vary",
    value: axis.path,
    only: (entry) => !/^(title|project\.|section\..*\.(kind|circuit)$)/.test(entry.path),
    onchange: (path, entry) => set(suggestAxis(entry ?? { path })),
  });
  const form = el(
    "select",
    { onchange: () => set({ isList: form.value === "List" }) },
    el("option", {}, "Range"),
    el("option", {}, "List"),
  );
  const remove = el("button", { class: "quiet", onclick: onremove }, "Remove");
  const range = [fields.from, fields.to, fields.count].map((input) => el("td", {}, input));
  const list = el("td", { colspan: 3 }, fields.list);
  const line = el("tr", {}, el("td", {}, choice), el("td", {}, form), range, list, el("td", {}, remove));

  function set(values) {
    Object.assign(axis, values);
    fill();
    onchange();
  }

  function fill() {
    const names = { from: "from", to: "to", count: "points", list: "values" };
    for (const [key, input] of Object.entries(fields)) {
      if (input.value !== axis[key]) input.value = axis[key];
      input.setAttribute("aria-label", `${axis.path || "Input"}: ${names[key]}`);
    }
    form.value = axis.isList ? "List" : "Range";
    form.setAttribute("aria-label", `${axis.path || "Input"}: range or list`);
    remove.setAttribute("aria-label", `Remove ${axis.path}`);
    list.hidden = !axis.isList;
    for (const cell of range) cell.hidden = axis.isList;
  }

  function unitOffer(unit) {
    const values = axis.isList ? listed(axis) : [axis.from, axis.to];
    if (!unit || !values.length || !values[axis.isList ? "some" : "every"](isBare)) return null;
    const whole = values.map((value) => (isBare(value) ? `${value.trim()} ${unit}` : value));
    const onclick = () => {
      set(axis.isList ? { list: whole.join("; ") } : { from: whole[0], to: whole[1] });
      fields[axis.isList ? "list" : "to"].focus();
    };
    return el("button", { class: "quiet", onclick }, `Use ${unit}`);
  }

  function draw(entry, problem) {
    const about = entry && [entry.about, entry.value && `In the case: ${entry.value}`].filter(Boolean).join(". ");
    const words = problem
      ? el("span", { class: "fail" }, el("b", {}, "Error. "), problem)
      : el("span", { class: "muted" }, about);
    remark.replaceChildren(words, " ", unitOffer(entry?.unit) ?? "");
    for (const input of Object.values(fields)) input.setAttribute("aria-invalid", Boolean(problem));
  }

  fill();
  return { axis, fields, draw, element: el("tbody", {}, line, el("tr", { class: "remark" }, remark)) };
}

function mount(panel, editor) {
  const { draft } = editor;
  const own = runLine(draft, "sweep");
  const kept = recall("sweep", draft.place);
  const titles = ["Input", "Values", "From", "To", "Points", el("span", { class: "unseen" }, "Remove")];
  const table = el(
    "table",
    { class: "axes" },
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        titles.map((title) => el("th", { scope: "col" }, title)),
      ),
    ),
  );
  const add = el("button", { onclick: addEmptyRow }, "Add an input");
  const run = el(
    "select",
    { id: "sweep-run", onchange: changed },
    Object.entries(RUNS).map(([value, label]) => el("option", { value }, label)),
  );
  const total = el("span", { class: "muted", role: "status" });
  const { rows, addRow, editor: rowEditor } = inputRows(table, add, editor, {
    make: (axis, onremove) => axisRow(draft, axis, changed, onremove),
    fieldOf: ({ axis, fields }, path) => axis.path === path && fields[axis.isList ? "list" : "from"],
    onremove: changed,
  });
  let refusals = [];

  const axes = () => [...rows].map((row) => row.axis);

  function vary() {
    const all = axes();
    const lacking = all.find((axis) => lack(axis, all));
    if (!all.length) throw new Error("Nothing varies. Add an input.");
    if (lacking) throw new Error([lacking.path, lack(lacking, all)].filter(Boolean).join(": "));
    const values = (axis) =>
      axis.isList ? listed(axis) : [axis.from, axis.to, axis.count].map((part) => part.trim()).join(":");
    return Object.fromEntries(all.map((axis) => [axis.path, values(axis)]));
  }

  function addEmptyRow() {
    addRow({ ...NO_AXIS })
      .element.querySelector("input")
      .focus();
    changed();
  }

  function changed() {
    remember("sweep", draft.place, { axes: axes(), run: run.value });
    refusals = [];
    job.changed();
    draw();
  }

  async function draw() {
    const count = rows.size && axes().reduce((product, axis) => product * lengthOf(axis), 1);
    total.textContent = Number.isInteger(count) && count > 0 ? `${count.toLocaleString("en")} in all` : "";
    const { inputs } = await pathsOf(draft);
    for (const { axis, draw: drawRow } of rows) {
      const problem = refusals.length && (lack(axis, axes()) || refusals.find((each) => each.path === axis.path)?.text);
      drawRow(
        inputs.find((each) => each.path === axis.path),
        problem,
      );
    }
  }

  // A plant that has its hardware is rated over its load, since targets no longer move it.
  async function suggest() {
    const given = (await pathsOf(draft)).inputs.filter((each) => each.is_set && each.value);
    if (rows.size) return;
    const isBuilt = given.some((each) => each.path.endsWith("bank.rows"));
    const target = !isBuilt && TARGETS.map((end) => given.find((each) => each.path.endsWith(end))).find(Boolean);
    addRow(suggestAxis(target || (given.find((each) => each.is_load && each.kind) ?? NO_AXIS)));
    if (isBuilt) run.value = "rate";
    draw();
  }

  const runChoice = [el("label", { for: run.id }, "At each point"), run, total];
  const actions = el("div", { class: "row" }, add, el("span", { class: "spacer" }), runChoice);
  const job = jobPanel(panel, rowEditor, {
    job: "sweep",
    action: "Sweep",
    about: ABOUT,
    controls: el("div", { class: "stack table-map" }, table, actions),
    ready: () => suggested,
    arguments: () => ({ vary: vary(), run: run.value }),
    onRefusal(problems) {
      refusals = problems;
      draw();
    },
  });
  run.value = kept?.run ?? own.flag("--run")[0] ?? "balance";
  (kept?.axes ?? own.flag("--vary").map(readAxis)).forEach(addRow);
  const suggested = rows.size ? null : suggest();
  table.addEventListener(
    "keydown",
    (event) => event.key === "Enter" && event.target.matches("td > input") && job.run(),
  );
  draft.addEventListener("change", () => panel.hidden || draw());
  panel.addEventListener("shown", draw);
}

export const sweep = { id: "sweep", label: "Sweep", kinds: ["case"], mount };
