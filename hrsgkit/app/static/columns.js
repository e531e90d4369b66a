// A table of points or readings, and the map of its columns. The map is the draft's own [readings].
import { get, post, Refusal } from "./api.js";
import { recall, remember } from "./choices.js";
import { el } from "./dom.js";
import { fileChoice, TABLES } from "./file-choice.js";
import { isBare, pathChoice, pathsOf } from "./input-choice.js";

const USES = { "": "Not used", time: "Time", inputs: "Input", measured: "Measured" };
const DATE_ORDERS = { "": "From the dates", dmy: "Day first", mdy: "Month first", ymd: "Year first" };
const OF_A_CASE = new Map([
  ["name", "In sizing, the row's name"],
  ["hours", "In sizing, its hours a year"],
]);
const LIMITS = ["off_below", "uncertainty", "scatter"];
const MAPS = ["inputs", "measured", ...LIMITS];
const FEW_COLUMNS = 15;
const memories = new WeakMap(); // the tabs of a draft share one

const set = (value, ...keys) => ({ set: ["readings", ...keys], value: value || null });
const options = (labels) => Object.entries(labels).map(([value, label]) => el("option", { value }, label));
const isClock = (column) => column.cells.some((cell) => /^\d\d?:\d\d/.test(cell));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** What is being typed is left alone. */
function fill(field, value) {
  if (document.activeElement !== field || field.value === field.dataset.filled) field.value = value ?? "";
  field.dataset.filled = value ?? "";
}

/** The table last chosen for a case, and which of its lines are still the engine's guesses. */
function memoryOf(draft) {
  if (!memories.has(draft)) {
    const values = { table: "", guesses: {}, ...recall("table", draft.place) };
    const write = (changed) => remember("table", draft.place, Object.assign(values, changed));
    memories.set(draft, { read: () => values, write });
  }
  return memories.get(draft);
}

/** One column's line of the map. */
class ColumnRow {
  #map;
  #use = "";
  #isPending = false; // a use has been chosen, and no path yet

  constructor(map, column) {
    this.#map = map;
    this.column = column;
    const { name, unit, cells } = column;
    const field = (label, onchange) => el("input", { "aria-label": `${label} of ${name}`, onchange });
    this.use = el("select", { "aria-label": `Use of ${name}`, onchange: () => this.#changeUse() }, options(USES));
    this.path = pathChoice({
      label: `Meaning of ${name}`,
      entries: () => this.#offered(),
      onchange: (path) => this.#write(path),
    });
    this.unit = field("Unit", () => this.#write(this.path.value));
    this.off = field("Off limit", () => this.#limit("off_below", this.off));
    this.bias = field("Uncertainty", () => this.#limit("uncertainty", this.bias));
    this.bias.placeholder = "Assumed";
    this.headed = el("span", { class: "muted" });
    this.remark = el("td", { colspan: map.isForFit ? 6 : 5, id: `remark-${map.id}-${map.rows.length}` });
    this.fields = { path: this.path.firstChild, unit: this.unit, off_below: this.off, uncertainty: this.bias };
    for (const each of Object.values(this.fields)) each.setAttribute("aria-describedby", this.remark.id);
    const sample = cells.slice(0, 3).map((cell) => cell || "–").join("  ·  ");
    const head = [el("div", { title: name }, name), el("div", { class: "muted sample", title: sample }, sample)];
    this.element = el(
      "tbody",
      {},
      el(
        "tr",
        {},
        el("th", { scope: "row" }, head),
        el("td", {}, this.use),
        el("td", {}, this.path, this.headed),
        el("td", { class: "unit" }, unit || this.unit),
        el("td", {}, this.off),
        map.isForFit && el("td", {}, this.bias),
      ),
      el("tr", { class: "remark" }, this.remark),
    );
  }

  update() {
    const { column } = this;
    const { readings } = this.#map;
    const isHeaded = column.use === "path";
    if (column.use === this.#use && column.path === this.path.value) this.#isPending = false;
    if (!this.#isPending) {
      this.#use = isHeaded ? "inputs" : (column.use ?? "");
      this.path.value = column.path;
      fill(this.unit, column.mapped_unit);
    }
    const hasPath = this.#use === "inputs" || this.#use === "measured";
    this.use.value = this.#use;
    this.use.disabled = isHeaded;
    this.headed.textContent = isHeaded ? "Its header names the input" : this.#use ? "" : this.#map.unasked(column);
    this.path.hidden = this.unit.hidden = isHeaded || !hasPath;
    this.off.hidden = this.#use === "time";
    this.bias.hidden = !column.path || this.#isPending;
    fill(this.off, readings.off_below?.[column.keys.off_below]);
    fill(this.bias, readings.uncertainty?.[column.keys.uncertainty]);
    this.#remark();
  }

  /** Why a job could not take the column as it stands. */
  get fault() {
    return this.#isPending ? "Choose its meaning, or mark it as not used." : this.column.problem;
  }

  /** That, or what the last job said of it, with the field to correct. */
  get problem() {
    const { name, keys, problem } = this.column;
    if (problem) return { text: problem, field: this.unit.isConnected && /unit/.test(problem) ? "unit" : "path" };
    for (const [group, key] of Object.entries(keys)) {
      const named = [key, name].map((each) => `readings.${group}.${each}`);
      const text = this.#map.refusals.find((each) => named.includes(each.path))?.text;
      if (text) return { text, field: group in USES ? "path" : group };
    }
    return null;
  }

  get isGuess() {
    return this.column.use === "inputs" && this.#map.memory.read().guesses[this.column.name] === this.column.path;
  }

  #remark() {
    const { problem } = this;
    const own = this.#map.inputs.find((each) => each.path === this.column.path)?.value;
    const guess = `A guess from its unit and size${own ? ` (the case has ${own})` : ""}. Check it against the tag list.`;
    const confirm = el(
      "button",
      { class: "quiet", "aria-label": `Confirm ${this.column.name}`, onclick: () => this.#confirm() },
      "Confirm",
    );
    let content = [];
    if (problem) content = [el("span", { class: "fail" }, el("b", {}, "Error. "), problem.text)];
    else if (this.isGuess) content = [el("span", { class: "warn" }, guess), confirm];
    if (this.remark.textContent !== content.map((each) => each.textContent).join("")) {
      this.remark.replaceChildren(...content);
    }
    this.remark.parentNode.hidden = !content.length;
    for (const [key, field] of Object.entries(this.fields)) field.setAttribute("aria-invalid", key === problem?.field);
  }

  #confirm() {
    const { memory } = this.#map;
    memory.write({ guesses: { ...memory.read().guesses, [this.column.name]: undefined } });
    this.use.focus();
    this.#map.draw();
  }

  /** Those that the column's unit suits come first. */
  async #offered() {
    const { inputs, results } = await pathsOf(this.#map.draft);
    const all = this.#use === "measured" ? results : inputs.filter((each) => each.is_operating);
    const suits = (each) => this.column.kinds.includes(each.kind);
    return [...all.filter(suits), ...all.filter((each) => !suits(each))];
  }

  #changeUse() {
    this.#use = this.use.value;
    this.path.value = "";
    this.#isPending = this.#use === "inputs" || this.#use === "measured";
    this.#write("");
    if (this.#isPending) this.update();
  }

  /** The whole of this column's part in [readings]. With no path, it is neither an input nor measured. */
  #write(path) {
    const [use, unit] = [this.#use, this.column.unit ? "" : this.unit.value.trim()];
    this.#map.change(() => {
      const { name, keys, path: before } = this.column;
      const key = keys[use]?.toLowerCase() === name.toLowerCase() ? keys[use] : name;
      const gone = Object.keys(USES).filter((each) => keys[each] && !(path && each === use && keys[each] === key));
      const changes = path ? [set(unit ? `${path} [${unit}]` : path, use, key)] : [];
      // Its limit and its uncertainties stay with the column, and may have been keyed by the old path.
      for (const group of LIMITS.filter((each) => keys[each] && (path !== before || use === "time"))) {
        if (path && keys[group] !== name) changes.push(set(this.#map.readings[group][keys[group]], group, name));
        if (!path || keys[group] !== name) gone.push(group);
      }
      changes.push(...gone.map((group) => set(null, group, keys[group])));
      return [...changes, ...this.#map.timeChanges(this.column, use === "time")];
    });
  }

  #limit(group, field) {
    // An uncertainty may as well be in per cent, so only an off limit takes the column's unit.
    const unit = group === "off_below" ? this.column.unit || this.column.mapped_unit : "";
    const value = `${field.value.trim()} ${isBare(field.value) ? unit : ""}`.trim();
    field.value = value;
    this.#map.change(() => [set(value, group, this.column.keys[group] ?? this.column.name)]);
  }
}

class ColumnMap {
  rows = [];
  refusals = [];
  inputs = [];
  #preview = null;
  #seen = "";
  #queue = Promise.resolve();
  #waiting = 0; // edits that are not yet in the draft

  #message = el("div", { class: "stack", role: "status" });
  #summary = el("summary");
  #table = el("table", { class: "column-map" });
  #firstRows = el("table");
  #filter = el("input", { type: "search", placeholder: "Find a header", "aria-label": "Find a header" });
  #order = el("select", { onchange: () => this.#setKey("date_order", this.#order.value) }, options(DATE_ORDERS));
  #step = el("input", {
    placeholder: "From the rows",
    size: 12,
    onchange: () => this.#setKey("longest_step", this.#step.value.trim()),
  });
  #times = el(
    "div",
    { class: "row" },
    el("label", { class: "row" }, "Order of day and month", this.#order),
    el("label", { class: "row" }, "Longest wait that is no gap", this.#step),
  );
  #suggest = el("button", { onclick: () => this.#queued(() => this.#takeSuggestion()) }, "Use the suggested map");
  #details = el(
    "details",
    { class: "columns", open: true, hidden: true },
    this.#summary,
    el("div", { class: "stack" }, this.#filter, this.#table, this.#times),
    el("details", {}, el("summary", {}, "First rows"), el("div", { class: "first-rows", tabindex: 0 }, this.#firstRows)),
  );

  constructor(panel, draft, { label, isForFit, onchange }) {
    Object.assign(this, { draft, isForFit, id: panel.id, memory: memoryOf(draft) });
    this.choice = fileChoice({ label, suffixes: TABLES, onchange: (name) => choose(name, true) });
    const choose = (table, isNew) => {
      this.choice.value = table;
      this.memory.write({ table });
      this.#details.open = true;
      this.#queued(async () => {
        this.#preview = null;
        this.#seen = "";
        await this.#load();
        if (isNew && this.#isUnmapped && !Object.keys(this.readings).length) await this.#takeSuggestion();
      });
      onchange();
    };
    const follow = async () => {
      const own = draft.file.replace(/\.\w+$/, "");
      const { files } = await get("/files/list", { suffixes: TABLES }).catch(() => ({ files: [] }));
      const wanted = [this.memory.read().table, ...TABLES.map((suffix) => own + suffix)];
      // A workbook of the case's own name is more likely the case, or its results.
      const table = wanted.find((name, at) => files.includes(name) && !(at && name.endsWith(".xlsx")));
      if (table && table !== this.table) return choose(table, false);
      this.#seen = "";
      this.#queued(() => this.#load());
    };
    panel.addEventListener("shown", () => this.#queued(follow));
    draft.addEventListener("change", () => panel.hidden || this.#queued(() => this.#load()));
    this.#filter.addEventListener("input", () => this.draw());
    const chooser = el("div", { class: "row" }, el("b", { "aria-hidden": "true" }, label), this.choice);
    this.element = el("div", { class: "stack table-map" }, chooser, this.#message, this.#details);
  }

  get table() {
    return this.choice.value;
  }

  get readings() {
    return this.draft.data.readings ?? {};
  }

  get #isUnmapped() {
    return Boolean(this.#preview) && !this.#preview.columns.some((column) => column.path);
  }

  /** Each edit starts from the keys that the last one left, so `changes` is a function. */
  change(changes) {
    this.#waiting += 1;
    this.#queued(async () => {
      try {
        const list = changes();
        if (list.length) await this.draft.change(list);
      } finally {
        this.#waiting -= 1;
        this.#seen = "";
      }
      await this.#load();
    });
  }

  #setKey(key, value) {
    this.change(() => [set(value, key)]);
  }

  /** Once every edit of the map is in the draft. Rejects with what a job would refuse it for. */
  async ready() {
    for (let last; last !== this.#queue; ) await (last = this.#queue);
    if (this.#details.hidden) return;
    const faults = this.rows.filter((row) => row.fault).map((row) => `${row.column.name}: ${row.fault}`);
    if (this.#isUnmapped) faults.push("No column is an input yet.");
    if (!faults.length) return;
    this.#details.open = true;
    throw new Refusal(faults.map((text) => ({ path: "", text })));
  }

  /** What a job does with a column that the map leaves out, if anything. */
  unasked(column) {
    const dates = this.#preview.suggestion.time?.split(" + ")[0];
    if (!this.readings.time && column.name === dates && !isClock(column)) return "The time, if its dates are clear";
    return (!this.isForFit && OF_A_CASE.get(column.name.toLowerCase())) || "";
  }

  /** A date and a time of day may be in two columns. A third takes the place of both. */
  timeChanges(column, isTime) {
    if (isTime === (column.use === "time")) return [];
    const others = this.#preview.columns.filter((each) => each.use === "time" && each.name !== column.name);
    const isPair = others.length === 1 && isClock(others[0]) !== isClock(column);
    const times = isTime ? [...(isPair ? others : []), column] : others;
    times.sort((one, other) => isClock(one) - isClock(other));
    return [set(times.map((each) => each.name).join(" + "), "time")];
  }

  /** A job's refusal is shown at the columns that it names. */
  showProblems(problems) {
    this.refusals = problems;
    if (problems.some((each) => each.paste || each.path.startsWith("readings"))) this.#details.open = true;
    this.draw();
  }

  /** Makes room for a result. */
  fold() {
    this.#details.open = false;
    this.showProblems([]);
  }

  #queued(work) {
    this.#queue = this.#queue.then(work).catch((error) => {
      if (!error.problems) throw error;
      this.#message.replaceChildren(el("div", { class: "notice fail" }, error.message));
    });
  }

  async #load() {
    const { draft, table } = this;
    await draft.settled();
    const asked = { file: draft.file, text: draft.text, units: draft.units, table };
    if (this.#seen === JSON.stringify(asked)) return;
    this.#seen = JSON.stringify(asked);
    this.refusals = [];
    try {
      this.#preview = table ? await post("/columns", asked) : null;
      this.inputs = table ? (await pathsOf(draft)).inputs : [];
      this.draw();
    } catch (refusal) {
      const ofMap = refusal.problems?.every((each) => each.path.startsWith("readings."));
      this.#details.hidden ||= !(ofMap && this.#preview);
      const cause = draft.problems.length && !ofMap ? "Correct the inputs on the left first. " : "";
      this.#message.replaceChildren(el("div", { class: "notice fail" }, cause, refusal.message));
      this.#step.setAttribute("aria-invalid", draft.problems.some((each) => each.path === "readings.longest_step"));
    }
  }

  async #takeSuggestion() {
    const { suggestion, guesses } = this.#preview;
    const groups = MAPS.flatMap((group) => {
      const keys = Object.keys({ ...suggestion[group], ...this.readings[group] });
      return keys.map((key) => set(suggestion[group]?.[key], group, key));
    });
    this.memory.write({ guesses: Object.fromEntries(guesses.map((name) => [name, suggestion.inputs[name]])) });
    await this.draft.change([set(suggestion.time, "time"), ...groups]);
    await this.#load();
  }

  draw() {
    this.#details.hidden = !this.#preview;
    this.#message.replaceChildren(...(this.#preview ? this.#advice() : []));
    if (!this.#preview) return;
    const columns = this.#preview.columns.filter((column) => column.name);
    const outline = (each) => JSON.stringify(each.map(({ name, unit, cells }) => [name, unit, cells]));
    if (outline(columns) !== outline(this.rows.map((row) => row.column))) this.#build(columns);
    this.rows.forEach((row, at) => (row.column = columns[at]));
    if (this.#waiting) return; // the fields are ahead of the draft
    const search = this.#filter.value.trim().toLowerCase();
    for (const row of this.rows) {
      row.update();
      row.element.hidden = !row.column.name.toLowerCase().includes(search);
    }
    const count = (...uses) => columns.filter((column) => uses.includes(column.use)).length;
    const guesses = this.rows.filter((row) => row.isGuess).length;
    const errors = this.rows.filter((row) => row.problem).length;
    const parts = [
      count("time") && "time",
      counted(count("inputs", "path"), "input"),
      (this.isForFit || count("measured")) && `${count("measured")} measured`,
      errors && counted(errors, "error"),
    ];
    this.#summary.replaceChildren(
      el("b", {}, counted(columns.length, "column")),
      `: ${parts.filter(Boolean).join(", ")}. `,
      el("b", { class: "warn" }, guesses ? `Check ${counted(guesses, "guessed input")}.` : ""),
    );
    this.#times.hidden = !count("time");
    this.#order.value = this.readings.date_order ?? "";
    fill(this.#step, this.readings.longest_step);
    this.#step.removeAttribute("aria-invalid");
    this.#order.setAttribute("aria-invalid", this.refusals.some((each) => each.path === "readings.date_order"));
  }

  #build(columns) {
    const titles = ["Column, first values", "Use", "Meaning", "Unit", "Plant is off below"];
    if (this.isForFit) titles.push("Bias, ± at 95 %");
    const head = (cells) => el("thead", {}, el("tr", {}, cells.map((cell) => el("th", { scope: "col" }, cell))));
    this.rows = [];
    for (const column of columns) this.rows.push(new ColumnRow(this, column));
    this.#table.replaceChildren(head(titles), ...this.rows.map((row) => row.element));
    const line = (_, at) => el("tr", {}, columns.map((column) => el("td", {}, column.cells[at])));
    this.#firstRows.replaceChildren(
      head(columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name))),
      el("tbody", {}, columns[0]?.cells.map(line) ?? []),
    );
    Object.assign(this.#filter, { value: "", hidden: columns.length <= FEW_COLUMNS });
  }

  /** What stands between this map and the job. */
  #advice() {
    const { columns, absent, suggestion } = this.#preview;
    const uses = new Set(columns.map((column) => column.use));
    const note = (tone, ...content) => el("div", { class: `notice row ${tone}` }, content);
    const canSuggest = this.#isUnmapped && Boolean(suggestion.inputs);
    const notes = [];
    // A table that is headed by paths alone is read without the map.
    if (absent.length && (!uses.has("path") || uses.has("inputs") || uses.has("measured"))) {
      const names = [...new Set(absent.map(([group, key]) => key ?? this.readings[group]))].join(", ");
      const remove = () => this.change(() => this.#preview.absent.map((keys) => set(null, ...keys)));
      const button = el("button", { onclick: remove }, "Remove them from the map");
      notes.push(note("warn", `The case maps what this table lacks: ${names}.`, button, canSuggest && this.#suggest));
    } else if (this.#isUnmapped) {
      const text = "No column is an input yet. Say which hold the load, such as the gas flow and temperature.";
      notes.push(note("", text, canSuggest && this.#suggest));
    } else if (this.isForFit && !uses.has("measured")) {
      notes.push(note("", "Mark as measured the columns to match, such as the steam flow and the stack temperature."));
    }
    return notes;
  }
}

/** Gives `{element, table, ready(), showProblems(problems), fold()}`. `onchange` is told of another table. */
export function columnMap(panel, draft, settings) {
  return new ColumnMap(panel, draft, settings);
}

/** Whether the draft gives its hardware, which is so once any bank has rows. */
export function hasBanks({ data }) {
  return [data, data.section].flat().some((each) => each?.bank?.rows);
}

/** The options of `jobPanel` for a job that takes the map's table as its argument `name`. */
export function tableJob(map, name) {
  return {
    ready: () => map.ready(),
    arguments() {
      if (!map.table) throw new Error("Choose a table, or upload one.");
      return { [name]: map.table };
    },
    onResult: () => map.fold(),
    onRefusal: (problems) => map.showProblems(problems),
  };
}
