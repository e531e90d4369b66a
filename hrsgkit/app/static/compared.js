// The files that a job sets side by side: a list of the folder's to tick, and a dialog that makes another.
import { address, get } from "./api.js";
import { el } from "./dom.js";
import { uploadButton } from "./file-choice.js";
import { Unsaved } from "./unsaved.js";

export function editorAddress(file, tab) {
  return `${address("/edit", { file })}#${tab}`;
}

/** The folder's cases or bids, each `{file, title, place, opening}`, which is its first two lines. */
export async function filesOfKind(kind) {
  const { files } = await get("/start/files");
  return files
    .filter((each) => each.kind === kind)
    .map(({ file, title, place, opening = "" }) => ({ file, title, place, opening }))
    .sort((one, other) => one.file.localeCompare(other.file));
}

/**
 * `chosen` are names in the workbench's folder, and the draft's own file is always among those of its kind.
 * `link(entry)` leads to the page of a file. Gives `{element, upload, entries, chosen(), refresh()}`.
 */
export function comparedFiles(draft, { kind, legend, none, chosen, link, onchange }) {
  const ticked = new Set(chosen);
  const rows = el("div", { class: "compared-rows" });
  const warning = el("div", { class: "notice warn", hidden: true });
  const error = el("div", { class: "notice fail", role: "alert", hidden: true });
  const complain = (message) => Object.assign(error, { textContent: message, hidden: false });
  const isOwn = (entry) => entry.file === draft.file;
  const isIn = (entry) => isOwn(entry) || ticked.has(entry.file);
  let drawn;

  function row(entry) {
    const box = el("input", { type: "checkbox", checked: isIn(entry), disabled: isOwn(entry) });
    box.addEventListener("change", () => {
      ticked[box.checked ? "add" : "delete"](entry.file);
      warnOfUnsaved();
      onchange();
    });
    const name = [el("b", {}, entry.title), " ", el("span", { class: "muted" }, entry.file)];
    const edit = { ...link(entry), "aria-label": `Edit ${entry.file}` };
    const action = isOwn(entry) ? el("span", { class: "muted" }, "This case") : el("a", edit, "Edit");
    return el("div", {}, el("label", { title: entry.title }, box, el("span", {}, name)), action);
  }

  // A job reads the other files from the disk.
  function warnOfUnsaved() {
    const unsaved = list.entries.filter((each) => !isOwn(each) && isIn(each) && Unsaved.newest(each.place));
    const links = unsaved.flatMap((each, at) => [at > 0 && ", ", el("a", link(each), each.file)]);
    warning.replaceChildren(
      el("span", {}, el("b", {}, "Not saved. "), "Edits to ", links, " count only once they are saved."),
    );
    warning.hidden = !unsaved.length;
  }

  function draw() {
    for (const entry of list.entries.filter(isOwn)) entry.title = String(draft.data.title ?? "");
    const now = JSON.stringify(list.entries);
    if (now !== drawn) {
      rows.replaceChildren(...(list.entries.length ? list.entries.map(row) : [el("p", { class: "muted" }, none)]));
    }
    drawn = now;
    warnOfUnsaved();
  }

  async function refresh() {
    const found = await filesOfKind(kind).catch(() => null);
    if (!found) return;
    // Those that are ticked lead, but no row moves while the page is open.
    const order = [...list.entries.map((each) => each.file), draft.file, ...ticked, ...found.map((each) => each.file)];
    list.entries = found.sort((one, other) => order.indexOf(one.file) - order.indexOf(other.file));
    draw();
  }

  async function takeUpload(name) {
    ticked.add(name);
    drawn = null;
    await refresh();
    if (list.entries.some((entry) => entry.file === name)) onchange();
    else complain(`${name} is now in the folder, but it is not a ${kind}.`);
  }

  const list = {
    element: el("fieldset", { class: "compared" }, el("legend", {}, legend), rows, warning, error),
    upload: uploadButton({
      label: `Upload ${kind}s…`,
      suffixes: [".toml", ".xlsx"],
      beside: draft.file,
      multiple: true,
      onupload: takeUpload,
      onrefusal: complain,
    }),
    entries: [],
    chosen: () => list.entries.filter(isIn).map((entry) => entry.file),
    refresh,
  };
  list.upload.addEventListener("click", () => (error.hidden = true));
  draft.addEventListener("change", () => list.entries.some(isOwn) && draw());
  for (const type of ["focus", "pageshow"]) window.addEventListener(type, () => rows.checkVisibility() && refresh());
  return list;
}

/** Each field is `{path, label, placeholder}`. `create(values)` may be refused, by the path of a field. */
export function askForFile({ title, about, fields, action, create }) {
  const parts = fields.map(({ path, label, placeholder }) => ({
    path,
    label,
    input: el("input", { id: `new-${path}`, required: true, placeholder, "aria-describedby": `new-${path}-error` }),
    error: el("div", { id: `new-${path}-error`, class: "mistake", role: "alert" }),
  }));
  const other = el("div", { class: "mistake", role: "alert" });
  const submit = el("button", { class: "primary" }, action);

  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    const problems = await create(parts.map(({ input }) => input.value.trim())).then(
      () => [],
      (refusal) => refusal.problems,
    );
    const words = (some) => some.map((each) => each.text).join(" ");
    for (const { path, input, error } of parts) {
      error.textContent = words(problems.filter((each) => each.path === path));
      input.setAttribute("aria-invalid", Boolean(error.textContent));
    }
    other.textContent = words(problems.filter((each) => !fields.some(({ path }) => path === each.path)));
    submit.disabled = false;
    if (problems.length) (parts.find(({ error }) => error.textContent) ?? parts[0]).input.focus();
    else dialog.close();
  }

  const cancel = el("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = el(
    "form",
    { class: "stack", onsubmit },
    el("div", {}, el("h2", {}, title), el("div", { class: "muted" }, about)),
    parts.map(({ label, input, error }) => el("div", {}, el("label", { for: input.id }, label), input, error)),
    other,
    el("div", { class: "row" }, el("span", { class: "spacer" }), cancel, submit),
  );
  const dialog = el("dialog", { class: "new-file", "aria-label": title, onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
}
