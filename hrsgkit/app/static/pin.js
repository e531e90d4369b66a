// A pinned design, and how another differs from it. A design is `{data, figures: {si, us}}`.
import { el } from "./dom.js";
import { pathInWords } from "./report.js";

const MISSING = "–";
// A change in these is no share of anything.
const NO_SHARE = ["°C", "°F", "K", "%", ""];
const MOST_INPUTS = 6; // that are listed unfolded
const ROUNDING = 5e-5; // a share of a figure that no table shows

/** The browser keeps each file's pin, so it outlives a reload. */
export function storedPin(draft) {
  const key = () => `pin:${draft.place}`;
  let design = JSON.parse(localStorage.getItem(key()));
  return {
    get: () => design,
    set(pinned) {
      design = pinned;
      try {
        if (pinned) localStorage.setItem(key(), JSON.stringify(pinned));
        else localStorage.removeItem(key());
      } catch {
        // The browser's store is full: the pin lasts as long as the page.
      }
    },
  };
}

/** Each value as the user wrote it, by dotted path. A list of named entries gives its order too. */
function inputsOf(node, path = "") {
  const below = (key, value) => inputsOf(value, path ? `${path}.${key}` : key);
  if (Array.isArray(node) && node.some((entry) => typeof entry === "object")) {
    const names = node.map((entry, index) => entry.name ?? index + 1);
    const own = node.flatMap((entry, index) => below(names[index], { ...entry, name: undefined }));
    return [[path, names.join(", ")], ...own];
  }
  if (Array.isArray(node)) return [[path, node.join(", ")]];
  if (typeof node === "object") return Object.entries(node).flatMap(([key, value]) => below(key, value));
  return node === undefined ? [] : [[path, String(node)]];
}

/** `[key, before, after]` for every key of either map. */
function paired(before, after) {
  return [...new Set([...after.keys(), ...before.keys()])].map((key) => [key, before.get(key), after.get(key)]);
}

/** To no more digits or decimals than these, unless it would then read as zero. */
function signed(number, digits, decimals) {
  const shown = Number(Number(number.toPrecision(digits)).toFixed(decimals)) || Number(number.toPrecision(1));
  return shown.toLocaleString("en-US", { maximumFractionDigits: 10, signDisplay: "exceptZero" }).replace("-", "−");
}

/** The change and its share of the pinned figure, or null if there is none. */
function change(before, after) {
  if (before?.value == null || after?.value == null) return before?.text === after?.text ? null : ["changed", ""];
  const step = after.value - before.value;
  if (Math.abs(step) <= ROUNDING * Math.abs(before.value) && before.text === after.text) return null;
  const hasShare = before.value > 0 && !NO_SHARE.includes(before.unit);
  const decimals = Math.max(...[before, after].map(({ text }) => text.split(".")[1]?.length ?? 0));
  return [signed(step, 3, decimals), hasShare ? `${signed((100 * step) / before.value, 2, 1)} %` : ""];
}

function table(headings, ...bodies) {
  const head = el("tr", {}, headings.map((heading) => el("th", { scope: "col" }, heading)));
  return el("table", {}, el("thead", {}, head), ...bodies);
}

function row(label, cells, attributes = {}) {
  return el("tr", attributes, el("th", { scope: "row" }, label), cells.map((cell) => el("td", {}, cell)));
}

function inputTable(pinned, current) {
  const pairs = paired(new Map(inputsOf(pinned.data)), new Map(inputsOf(current.data)));
  const rows = pairs
    .filter(([, before, after]) => before !== after)
    .map(([path, ...values]) => row(pathInWords(path), values.map((value) => value ?? "not given")));
  if (!rows.length) return null;
  const inputs = el("div", { class: "inputs" }, table(["Input changed", "Pinned", "Now"], el("tbody", {}, rows)));
  return rows.length > MOST_INPUTS ? el("details", {}, el("summary", {}, `${rows.length} inputs changed`), inputs) : inputs;
}

/** The plant's figures in full, and of its circuits and sections only those that changed. */
function figureTables(pinned, current, units) {
  const byName = (design) =>
    new Map(design.figures[units].map((each) => [JSON.stringify([each.part, each.label, each.unit]), each]));
  const parts = new Map();
  for (const [, before, after] of paired(byName(pinned), byName(current))) {
    const { part, label, unit } = after ?? before;
    const moved = change(before, after);
    const cells = [unit, before?.text ?? MISSING, after?.text ?? MISSING, ...(moved ?? ["same", ""])];
    if (!moved && isDetail(part)) continue;
    parts.set(part, [...(parts.get(part) ?? []), row(label, cells, { class: !moved && "muted" })]);
  }
  const of = (names) =>
    table(
      ["Figure", "Unit", "Pinned", "Now", "Change", "Relative"],
      ...names.map((part) =>
        el("tbody", {}, el("tr", {}, el("th", { scope: "rowgroup", colspan: 6 }, part)), parts.get(part)),
      ),
    );
  const details = [...parts.keys()].filter(isDetail);
  return [
    of([...parts.keys()].filter((part) => !isDetail(part))),
    details.length > 0 &&
      el("details", { class: "by-section" }, el("summary", {}, "What changed in each circuit and section"), of(details)),
  ];
}

function isDetail(part) {
  return /^(Circuit|Section) /.test(part);
}

/** The tables of what differs, or a sentence where there is nothing to compare yet. */
export function difference(pinned, current, units) {
  if (!current) return [el("p", {}, "A design is pinned. Size the case to see how it differs.")];
  const inputs = inputTable(pinned, current);
  if (!inputs && JSON.stringify(pinned.figures) === JSON.stringify(current.figures)) {
    return [el("p", {}, "This design is pinned. Change an input and size again to see the difference.")];
  }
  return [
    el("h2", {}, "Against the pinned design"),
    inputs ?? el("p", {}, "The inputs are the same, so a file that they name, or hrsgkit itself, has changed."),
    ...figureTables(pinned, current, units).filter(Boolean),
    el("p", { class: "muted" }, "Changes are taken from the unrounded figures."),
  ];
}
