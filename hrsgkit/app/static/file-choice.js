// A choice among the folder's files, with a button that uploads another.
import { get, post } from "./api.js";
import { el } from "./dom.js";

export const TABLES = [".csv", ".tsv", ".txt", ".xlsx"];

/** The name by which a file in `beside`'s folder knows `name`. */
export function relativeTo(beside, name) {
  const from = beside.split("/").slice(0, -1);
  const to = name.split("/");
  while (from.length && to.length > 1 && from[0] === to[0]) {
    from.shift();
    to.shift();
  }
  return [...from.map(() => ".."), ...to].join("/");
}

/** Puts each chosen file in `beside`'s folder. `onupload` gets its name there, and `onrefusal` a message. */
export function uploadButton({ label = "Upload…", suffixes, beside = "", multiple, onupload, onrefusal }) {
  const input = el("input", { type: "file", accept: suffixes.join(","), multiple, hidden: true });
  const button = el("button", { type: "button", onclick: () => input.click() }, label);
  input.addEventListener("change", async () => {
    button.disabled = true;
    button.textContent = "Uploading…";
    for (const file of input.files) {
      const name = [...beside.split("/").slice(0, -1), file.name].join("/");
      await post("/files/upload", file, { name }).then(
        (answer) => onupload(answer.name),
        (refusal) => onrefusal(refusal.message),
      );
    }
    input.value = "";
    button.disabled = false;
    button.textContent = label;
  });
  return el("span", {}, button, input);
}

/** Its `value` is a name in the workbench's folder, or in `beside`'s if that is given; empty for none. */
export function fileChoice({ label, suffixes, beside = "", value = "", onchange }) {
  const select = el("select", { "aria-label": label, onchange: () => choose(select.value), onfocus: refresh });
  const error = el("span", { class: "notice fail", role: "alert", hidden: true });
  let names = [];

  function draw() {
    const all = [...new Set(["", ...names, value])];
    if (all.join("\n") !== [...select.options].map((option) => option.value).join("\n")) {
      select.replaceChildren(...all.map((name) => el("option", { value: name }, name || "None chosen")));
    }
    select.value = value;
  }

  async function refresh() {
    const { files } = await get("/files/list", { suffixes }).catch(() => ({ files: [] }));
    names = files.map((name) => relativeTo(beside, name));
    draw();
  }

  function choose(name) {
    value = name;
    error.hidden = true;
    draw();
    onchange?.(name);
  }

  const upload = uploadButton({
    suffixes,
    beside,
    onupload: (name) => {
      names.push(relativeTo(beside, name));
      choose(names.at(-1));
    },
    onrefusal: (message) => Object.assign(error, { textContent: message, hidden: false }),
  });
  draw();
  refresh();
  return Object.defineProperty(el("span", { class: "row file-choice" }, select, upload, error), "value", {
    get: () => value,
    set: (name) => {
      value = name ?? "";
      draw();
    },
  });
}
