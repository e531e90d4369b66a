// Undo, Save and Save as: their buttons, keys and questions, and the watch on the file on disk.
import { address } from "./api.js";
import { el, notice } from "./dom.js";

function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

/** `content(close)` fills it. Resolves to what `close` is given, or to false on Escape. */
function ask(title, content) {
  return new Promise((resolve) => {
    const close = (answer) => {
      resolve(answer);
      dialog.close();
    };
    const heading = el("h2", { id: "question" }, title);
    const dialog = el("dialog", { class: "question", "aria-labelledby": "question" }, heading, content(close));
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(false);
    });
    document.body.append(dialog);
    dialog.showModal();
    dialog.querySelector("input")?.setSelectionRange(0, dialog.querySelector("input").value.lastIndexOf("."));
  });
}

/** Beside the old file, so that the names of its tables and price book still hold. */
async function askName(draft) {
  const [, folder, stem] = /^(.*\/|)(.*)\.\w+$/.exec(draft.file);
  const name = await ask("Save as", (close) => {
    const value = draft.isWorkbook ? `${stem}.toml` : `${stem}-copy.toml`;
    const input = el("input", { id: "new-name", value, required: true, "aria-describedby": "name-error" });
    const error = el("p", { id: "name-error", class: "notice fail", role: "alert", hidden: true });
    async function onsubmit(event) {
      event.preventDefault();
      try {
        if (/[/\\]/.test(input.value)) throw new Error("It is saved beside this file. Give a name with no folder.");
        close(await draft.saveAs(`${folder}${input.value.trim().replace(/\.toml$/i, "")}.toml`));
      } catch (refusal) {
        Object.assign(error, { textContent: refusal.message, hidden: false });
        input.setAttribute("aria-invalid", true);
        input.focus();
      }
    }
    return el(
      "form",
      { class: "stack", onsubmit },
      draft.isWorkbook && el("p", {}, "Your inputs are saved as a TOML file. The workbook is left as it is."),
      el("label", { for: "new-name" }, "File name"),
      input,
      error,
      el("div", { class: "row" }, el("button", { class: "primary" }, "Save"), button("Cancel", () => close(false))),
    );
  });
  if (name) location.replace(address("/edit", { file: name }) + location.hash);
  return Boolean(name);
}

function differenceTable(lines) {
  const rows = lines.map((line) => {
    const [tone, whose] = { "-": ["theirs", "On disk"], "+": ["mine", "Here"] }[line[0]] ?? [];
    const text = line[0] === "@" ? `Line ${/\+(\d+)/.exec(line)[1]}` : line.slice(1);
    return el("tr", { class: line[0] === "@" ? "place" : tone }, el("th", { scope: "row" }, whose), el("td", {}, text));
  });
  const region = { class: "disk-difference", role: "region", "aria-label": "Difference", tabindex: 0, autofocus: true };
  return el("div", region, el("table", {}, el("tbody", {}, rows)));
}

async function askAboutChange(draft, changed) {
  const choice = await ask(`${draft.file} has changed on disk`, (close) => [
    el("p", {}, "Another tab or program has saved it since you opened it. Nothing has been overwritten."),
    differenceTable(changed.difference),
    el(
      "div",
      { class: "row" },
      button("Save mine as…", () => close("both"), { class: "primary" }),
      !draft.isWorkbook && button("Overwrite the file", () => close("mine")),
      button("Take the file", () => close("theirs"), { title: "Undo brings your edits back" }),
      el("span", { class: "spacer" }),
      button("Cancel", () => close(false)),
    ),
  ]);
  if (choice === "both") return askName(draft);
  if (choice === "theirs") await draft.revert();
  const again = choice === "mine" && (await draft.saveOver(changed.version));
  if (choice) notice("disk");
  return again ? askAboutChange(draft, again) : choice === "mine";
}

/** Runs one of the user's commands, and says why if it fails. A stopped server has its own notice. */
async function attempt(work, failure = "") {
  notice("saving");
  try {
    await work();
  } catch (refusal) {
    if (!refusal.problems) throw refusal;
    if (!refusal.isUnanswered) tell("saving", "fail", `${failure} ${refusal.message}`.trim());
  }
}

function tell(name, tone, text, ...buttons) {
  const spacer = el("span", { class: "spacer" });
  notice(name, tone, text, ...buttons, spacer, button("Close", () => notice(name), { class: "quiet" }));
}

/** A file that has changed is taken only if that loses nothing. */
async function lookAtDisk(draft) {
  if (document.hidden || document.querySelector("dialog[open]")) return;
  const changed = await draft.changedOnDisk();
  if (!changed) return;
  if (draft.dirty) {
    const compare = async () => {
      const now = await draft.changedOnDisk();
      return now ? askAboutChange(draft, now) : notice("disk");
    };
    const text = `${draft.file} has changed on disk, and you have unsaved edits.`;
    tell("disk", "warn", text, button("Compare…", () => attempt(compare)));
  } else {
    await draft.revert();
    tell("disk", "", `${draft.file} has changed on disk, and was read again. Undo brings back what you had.`);
  }
}

/** Other fields, such as a job's, keep the browser's own undo. */
function isDraftsOwn(target) {
  const isTypedIn = target.matches?.("textarea, input:not([type=radio], [type=checkbox])");
  return !isTypedIn || (target.closest("#inputs") && target.type !== "search");
}

export function mountSaving(draft) {
  draft.askName = () => askName(draft);
  draft.askAboutChange = (changed) => askAboutChange(draft, changed);
  // The form is still sending what was typed, when a key or a click comes.
  const command = (work, failure) => () => attempt(() => draft.settled().then(draft.settled.bind(draft)).then(work), failure);
  const commands = {
    undo: command(() => draft.undo()),
    redo: command(() => draft.redo()),
    save: command(() => draft.save(), "Not saved."),
    saveAs: command(draft.askName),
  };
  const undo = button("Undo", commands.undo, { title: "Ctrl-Z" });
  const redo = button("Redo", commands.redo, { title: "Ctrl-Shift-Z" });
  const save = button("Save", commands.save, { title: "Ctrl-S" });
  document.getElementById("file-actions").append(undo, redo, save, button("Save as…", commands.saveAs));

  const [title, status] = [document.title, document.getElementById("saved")];
  function draw() {
    undo.disabled = !draft.canUndo;
    redo.disabled = !draft.canRedo;
    save.classList.toggle("primary", draft.dirty);
    const words = draft.dirty ? "Unsaved edits" : "Saved";
    if (status.textContent !== words) status.textContent = words;
    document.title = draft.dirty ? `• ${title}` : title;
    if (!draft.dirty) notice("restored");
    if (draft.dirty && !draft.isKept) notice("kept", "warn", "This browser has no room for your edits. Save before you leave.");
    else notice("kept");
  }
  draft.addEventListener("state", draw);
  draw();

  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const keys = event.shiftKey ? { s: "saveAs", z: "redo" } : { s: "save", z: "undo", y: "redo" };
    const name = keys[event.key.toLowerCase()];
    if (!name || (name.endsWith("do") && !isDraftsOwn(event.target))) return;
    event.preventDefault();
    if (!document.querySelector("dialog[open]")) commands[name]();
  });
  addEventListener("beforeunload", (event) => {
    document.activeElement?.blur(); // a field gives up what was typed in it
    if (draft.dirty && !draft.isKept) event.preventDefault();
  });

  const look = () => attempt(() => lookAtDisk(draft));
  addEventListener("focus", look);
  if (draft.loss) {
    tell("restored", "warn", `${draft.loss} Your unsaved edits are back. Save them to keep them.`);
  } else if (draft.restored) {
    tell("restored", "", "Your unsaved edits are back.", button("Discard them", command(() => draft.revert())));
    look();
  } else if (draft.isEditedElsewhere) {
    tell("elsewhere", "warn", "Another tab has unsaved edits of this file. They are not shown here.");
  }
}
