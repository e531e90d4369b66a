// The files of a job's result: those that the command writes.
import { address, post } from "./api.js";
import { el } from "./dom.js";

const FORMATS = { pdf: "PDF", html: "HTML", xlsx: "Excel", csv: "CSV", json: "JSON", toml: "TOML" };

function format(file) {
  return FORMATS[file.name.split(".").at(-1)];
}

/** Makes one of a result's files. The answer has its `name` and `warnings`, and its `text` if it is TOML. */
export function writeFile(id, key, units) {
  return post("/jobs/write", { id, key, units });
}

export async function downloadFile(id, key, units) {
  const file = await writeFile(id, key, units);
  el("a", { href: address("/jobs/download", { id, written: file.written }), download: file.name }).click();
  return file;
}

/** Puts it beside the draft, never over another file. The answer has the `name` that it was given. */
export function keepFile(id, key, units) {
  return post("/jobs/keep", { id, key, units });
}

/** A button for the result's first file, and a menu of all. `download` and `open` are given a file's key. */
export function downloadButtons(files, { download, open }) {
  const summary = el("summary", { class: "button" }, "Downloads");
  const menu = el("details", { class: "downloads" }, summary);

  function item(action, file, label, detail) {
    const onclick = () => {
      menu.open = false;
      summary.focus();
      action(file.key);
    };
    return el("button", { type: "button", onclick }, label, " ", el("span", { class: "muted" }, detail));
  }

  const groups = [...new Set(files.map((file) => file.group))].map((group) =>
    el(
      "div",
      { role: "group", "aria-label": group },
      el("div", { class: "downloads-title", "aria-hidden": "true" }, group),
      files.filter((file) => file.group === group).map((file) => item(download, file, file.label, format(file))),
    ),
  );
  const saved = files.find((file) => file.key === "case");
  if (saved) groups.at(-1).append(item(open, saved, "Save it in the folder, and open it", ""));
  menu.append(el("div", { class: "downloads-list" }, groups));
  menu.addEventListener("keydown", (event) => {
    const buttons = [...menu.querySelectorAll("button")];
    const at = buttons.indexOf(event.target);
    const to = { ArrowDown: at + 1, ArrowUp: Math.max(at, 0) - 1 }[event.key];
    if (event.key === "Escape") {
      menu.open = false;
      summary.focus();
    } else if (to !== undefined) {
      event.preventDefault();
      menu.open = true;
      buttons.at(to % buttons.length).focus();
    }
  });
  const [first] = files;
  return [el("button", { type: "button", onclick: () => download(first.key) }, `${first.label} (PDF)`), menu];
}

// Not on the loss of focus, which Safari never gives to a button that is clicked.
for (const type of ["pointerdown", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    for (const menu of document.querySelectorAll(".downloads[open]")) menu.open = menu.contains(target);
  });
}
