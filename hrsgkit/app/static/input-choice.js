// A searchable choice of a case's inputs, or of any other dotted paths.
import { post } from "./api.js";
import { el } from "./dom.js";

const MOST_SHOWN = 80;
const known = new WeakMap();
let count = 0;

/** Each value that the file itself sets, for when the case cannot be read. */
function written(node, path = "") {
  if (node === null || typeof node !== "object") return [{ path, about: "", value: String(node) }];
  const entries = Array.isArray(node) ? node.map((entry) => [entry?.name, entry]) : Object.entries(node);
  return entries
    .filter(([key]) => key && key !== "name")
    .flatMap(([key, inner]) => written(inner, path ? `${path}.${key}` : key));
}

/** `{inputs, results}` of the draft as it stands. Each is `{path, about, unit, value}`, and more. */
export function pathsOf(draft) {
  const { file, text, units } = draft;
  if (known.get(draft)?.key !== units + text) {
    const paths = post("/paths", { file, text, units }).catch(() => ({
      inputs: written(draft.data).filter((each) => each.path.includes(".")),
      results: [],
    }));
    known.set(draft, { key: units + text, paths });
  }
  return known.get(draft).paths;
}

/** Those that hold every word, and first those that hold them in the path itself. */
function matching(entries, search) {
  const words = search.toLowerCase().split(/[\s._]+/).filter(Boolean);
  const holds = (text) => words.every((word) => text.toLowerCase().includes(word));
  const byPath = entries.filter((each) => holds(each.path));
  return [...new Set([...byPath, ...entries.filter((each) => holds(`${each.path} ${each.about}`))])];
}

/** `entries()` resolves to the paths on offer. One that is typed in full is taken too. */
export function pathChoice({ label, value = "", placeholder = "Type to search", entries, onchange }) {
  const id = `paths-${++count}`;
  const list = el("ul", { id, role: "listbox", "aria-label": "Paths", popover: "manual", class: "path-list" });
  const input = el("input", {
    role: "combobox",
    "aria-label": label,
    "aria-controls": id,
    "aria-autocomplete": "list",
    "aria-expanded": "false",
    autocomplete: "off",
    spellcheck: "false",
    placeholder,
    onfocus: () => input.select(),
    onclick: () => open(""),
    oninput: () => open(input.value),
    onblur: () => choose(input.value.trim()),
    onkeydown,
  });
  let shown = [];
  let active = -1;
  let opening = null;

  function open(search) {
    const mine = entries().then((all) => {
      if (opening !== mine || document.activeElement !== input) return;
      const found = matching(all, search);
      shown = found.slice(0, MOST_SHOWN);
      const more = found.length - shown.length;
      const remark = more ? `${more} more. Type a word to narrow them.` : !found.length && "Nothing matches.";
      list.replaceChildren(...shown.map(option), ...(remark ? [el("li", { role: "none" }, remark)] : []));
      place();
      const same = shown.findIndex((each) => each.path === input.value.trim());
      activate(same < 0 && search.trim() && shown.length ? 0 : same);
    });
    opening = mine;
  }

  function option(entry, at) {
    return el(
      "li",
      { id: `${id}-${at}`, role: "option", "aria-label": entry.path, onclick: () => choose(entry.path, entry) },
      el("span", { class: "path-name" }, entry.path),
      el("span", {}, entry.value ?? ""),
      el("span", { class: "muted path-about" }, entry.about),
    );
  }

  function place() {
    const box = input.getBoundingClientRect();
    const below = innerHeight - box.bottom;
    const isAbove = below < 220 && box.top > below;
    list.showPopover();
    input.setAttribute("aria-expanded", "true");
    Object.assign(list.style, {
      left: `${Math.max(4, Math.min(box.left, innerWidth - list.offsetWidth - 8))}px`,
      top: isAbove ? "auto" : `${box.bottom + 2}px`,
      bottom: isAbove ? `${innerHeight - box.top + 2}px` : "auto",
      maxHeight: `${Math.min(340, (isAbove ? box.top : below) - 10)}px`,
    });
  }

  function activate(at) {
    active = at;
    shown.forEach((_, each) => list.children[each].setAttribute("aria-selected", each === at));
    input.setAttribute("aria-activedescendant", at < 0 ? "" : `${id}-${at}`);
    list.children[Math.max(at, 0)]?.scrollIntoView({ block: "nearest" });
  }

  function close() {
    opening = null;
    active = -1;
    if (list.matches(":popover-open")) list.hidePopover();
    input.setAttribute("aria-expanded", "false");
    input.removeAttribute("aria-activedescendant");
  }

  async function choose(path, entry) {
    close();
    input.value = path;
    if (path === value) return;
    value = path;
    onchange?.(path, entry ?? (await entries()).find((each) => each.path === path));
  }

  async function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (!opening) open("");
      else if (shown.length) activate(Math.min(Math.max(active + step, 0), shown.length - 1));
    } else if (event.key === "Enter" && opening) {
      event.preventDefault();
      await opening;
      choose(shown[active]?.path ?? input.value.trim(), shown[active]);
    } else if (event.key === "Escape") {
      choose(value);
    }
  }

  list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
  input.value = value;
  return Object.defineProperty(el("span", { class: "path-choice" }, input, list), "value", {
    get: () => value,
    set: (path) => {
      if (value !== (path ?? "")) input.value = value = path ?? "";
    },
  });
}

/** `onchange(path, entry)`. `only(entry)` narrows what is offered. Those that the file sets come first. */
export function inputChoice(draft, { only = () => true, ...options }) {
  return pathChoice({ ...options, entries: async () => (await pathsOf(draft)).inputs.filter(only) });
}

/** Whether it is a number with no unit. */
export function isBare(text) {
  return /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(text.trim());
}
