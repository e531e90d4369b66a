// A job in a tab: its button, its progress, its report and its downloads.
import { address, get, post } from "./api.js";
import { el } from "./dom.js";
import { downloadButtons, downloadFile, keepFile, writeFile } from "./downloads.js";
import { inputButton, showReport } from "./report.js";

const COUNTED = { optimize: "designs at most", sweep: "points", options: "options" };

// A worker takes seconds to load the engine, which it can do while the user reads the page.
post("/jobs/prepare", {}).catch(() => {});

function progressText(job, { state, done, total }, seconds) {
  if (state === "waiting") return "Waiting for another job to end…";
  const count = `${done.toLocaleString("en")} of ${total.toLocaleString("en")} ${COUNTED[job] ?? "rows"}`;
  const share = job === "fit" ? `${Math.round((100 * done) / total)} %` : count;
  const clock = seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return [total ? share : "Working…", seconds > 1 && clock].filter(Boolean).join(" · ");
}

function problemItem(problem, editor) {
  const place = problem.file ? [problem.file, problem.line && `row or line ${problem.line}`] : [];
  const isInput = !problem.file && problem.path.includes(".");
  const where = [...place, !isInput && problem.path].filter(Boolean).join(", ");
  const text = where ? problem.text : problem.text.replace(/^[a-z](?=[a-z]* )(?!rsgkit)/, (first) => first.toUpperCase());
  return el("li", {}, where && el("b", {}, `${where}: `), text, " ", isInput && inputButton(problem.path, editor));
}

class JobPanel {
  /** The last answer, `{id, html, downloads, text, arguments}`, or null. */
  result = null;
  /** Whether that no longer matches the inputs. */
  stale = false;
  /** The row of buttons, to which a tab may add its own. */
  toolbar = el("span", { class: "row job-actions" });

  #editor;
  #options;
  #running = null;
  #changedFiles = [];
  #wantedUnits;
  #refused = null; // the run whose refusal is shown

  #button = el("button", { type: "button", class: "primary", onclick: () => this.run() });
  #bar = el("progress", { "aria-label": "Progress" });
  #count = el("span", { class: "muted" });
  #cancel = el("button", { type: "button", onclick: () => this.cancel() }, "Cancel");
  #progress = el("span", { class: "row", hidden: true }, this.#bar, this.#count, this.#cancel);
  #status = el("span", { class: "muted job-status", role: "status" });
  #files = el("span", { class: "row" });
  #staleNote = el("div", { class: "notice warn", hidden: true });
  #message = el("div", { class: "job-message", role: "alert" });
  #about = el("p", { class: "muted job-about" });
  #report = el("div", { class: "job-report" });

  constructor(panel, editor, options) {
    this.#editor = editor;
    this.#options = { view: "full", ...options };
    this.#button.append(options.action);
    this.#about.append(options.about ?? "");
    this.toolbar.append(this.#button);
    const bar = el("div", { class: "row" }, this.toolbar, this.#progress, this.#status, this.#files);
    panel.append(
      this.#about,
      options.controls ? el("div", { class: "job-controls" }, options.controls) : "",
      el("div", { class: "job-bar" }, bar, this.#staleNote),
      this.#message,
      this.#report,
    );
    for (const type of ["input", "change"]) options.controls?.addEventListener(type, () => this.#markStale());
    editor.draft.addEventListener("change", () => {
      this.#markStale();
      if (!panel.hidden) this.#followUnits();
    });
    panel.addEventListener("shown", () => {
      this.#followUnits();
      this.changed();
    });
    window.addEventListener("focus", () => panel.hidden || this.changed());
    // Nobody could see its result.
    window.addEventListener("pagehide", () => {
      if (this.#running?.id) navigator.sendBeacon(address("/jobs/cancel", { id: this.#running.id }));
    });
  }

  /** Gives the result, or null if the job was refused or cancelled. It takes the place of one that is running. */
  async run() {
    this.cancel();
    const running = (this.#running = { started: Date.now() });
    this.#showRunning(true);
    let result = null;
    try {
      result = await this.#follow(running);
    } catch (error) {
      if (this.#running === running) this.#refuse(error, running);
    }
    if (this.#running !== running) return null;
    this.#running = null;
    this.#showRunning(false);
    if (result) this.#show(result, running);
    return result;
  }

  cancel() {
    if (!this.#running) return;
    const { id } = this.#running;
    if (id) post("/jobs/cancel", {}, { id }).catch(() => {});
    this.#running = null;
    this.#showRunning(false);
    this.#status.textContent = "Cancelled.";
  }

  /** For a tab to call when its arguments, or a file that they name, may have changed. */
  async changed() {
    this.#markStale();
    const { result } = this;
    if (!result) return;
    const { files } = await get("/jobs/changed", { id: result.id }).catch(() => ({}));
    if (files && result === this.result) this.#changedFiles = files;
    this.#markStale();
  }

  /** One of the result's `downloads`, by its key, such as "pdf", "enquiry" or "blank-bid". */
  download(key) {
    return this.#withFile(downloadFile, key, "Downloaded");
  }

  /** Puts it in the folder, and gives `{name}`; or null if it was refused. */
  keep(key = "case") {
    return this.#withFile(keepFile, key, "Saved");
  }

  /** Puts it in the folder, and opens it. */
  async open(key = "case") {
    const file = await this.keep(key);
    if (file) location.assign(address("/edit", { file: file.name }));
  }

  /** The text of the result's case, or of its "blank-bid"; or null if it was refused. */
  async text(key = "case") {
    return (await this.#withFile(writeFile, key))?.text ?? null;
  }

  #arguments() {
    return this.#options.arguments?.() ?? {};
  }

  /** All that the page gives the job, as text to compare. */
  #inputs() {
    const { file, text } = this.#editor.draft;
    try {
      return JSON.stringify([file.split("/").slice(0, -1), text, this.#arguments()]);
    } catch {
      return "";
    }
  }

  async #follow(running) {
    const { draft } = this.#editor;
    // `ready` may choose another job, and a quicker view to show first.
    const { job, view, preview } = { ...this.#options, ...(await this.#options.ready?.()) };
    await draft.settled();
    Object.assign(running, { inputs: this.#inputs(), units: preview ? null : draft.units });
    const asked = { job, view, file: draft.file, text: draft.text, units: draft.units, arguments: this.#arguments() };
    const { id } = await post("/jobs/start", { ...asked, view: preview ?? view });
    running.id = id;
    if (this.#running !== running) await post("/jobs/cancel", {}, { id });
    while (this.#running === running) {
      const answer = await get("/jobs/state", { id, units: draft.units });
      if (answer.state === "done") return { ...answer, ...asked, id, inputs: running.inputs };
      if (answer.state === "cancelled" || this.#running !== running) break;
      if (answer.total) Object.assign(this.#bar, { max: answer.total, value: answer.done });
      this.#count.textContent = progressText(job, answer, Math.round((Date.now() - running.started) / 1000));
    }
    return null;
  }

  #showRunning(isRunning) {
    const [from, to] = isRunning ? [this.#button, this.#cancel] : [this.#cancel, this.#button];
    const hadFocus = document.activeElement === from;
    this.#progress.hidden = !isRunning;
    this.#button.disabled = isRunning;
    if (hadFocus) to.focus({ preventScroll: true });
    this.#report.setAttribute("aria-busy", isRunning);
    this.#status.textContent = "";
    if (!isRunning) return;
    this.#bar.removeAttribute("value");
    this.#count.textContent = "Working…";
    this.#clearRefusal();
  }

  #show(result, { started, units }) {
    this.result = result;
    this.#changedFiles = [];
    this.#wantedUnits = units;
    this.#about.hidden = true;
    showReport(this.#report, result.html, this.#editor);
    const actions = { download: (key) => this.download(key), open: (key) => this.open(key) };
    this.#files.replaceChildren(...downloadButtons(result.downloads, actions));
    this.#status.textContent = `Done in ${((Date.now() - started) / 1000).toFixed(1)} s.`;
    this.changed();
    this.#followUnits();
    this.#options.onResult?.(result);
  }

  #refuse(error, running) {
    this.#refused = running;
    const problems = this.#showRefusal(error);
    this.#options.onRefusal?.(problems);
  }

  #showRefusal(error) {
    const problems = error.problems ?? [{ path: "", text: error.message }];
    if ((this.#refused.inputs ?? this.#inputs()) !== this.#inputs()) {
      this.#say("fail", "There was no result for the earlier inputs.", problems);
      return problems;
    }
    this.#say("fail", "There is no result for these inputs.", problems);
    this.#editor.showProblems(problems.filter((problem) => problem.path && !problem.file));
    return problems;
  }

  #clearRefusal() {
    if (this.#refused) this.#editor.showProblems([]);
    this.#refused = null;
    this.#message.replaceChildren();
  }

  #say(tone, title, problems) {
    const list = el("ul", {}, problems.map((problem) => problemItem({ path: "", ...problem }, this.#editor)));
    this.#message.replaceChildren(el("div", { class: `notice ${tone}` }, el("b", {}, title), list));
    this.#message.scrollIntoView({ block: "nearest" });
  }

  #markStale() {
    const inputs = this.#inputs();
    if (this.#refused && inputs !== this.#refused.inputs) this.#clearRefusal();
    if (!this.result) return;
    const files = this.#changedFiles;
    const stale = inputs !== this.result.inputs || files.length > 0;
    const what = files.length ? `${files.join(", ")} ${files.length > 1 ? "have" : "has"}` : "The inputs have";
    this.#staleNote.replaceChildren(el("b", {}, "Stale. "), `${what} changed since this result and its downloads were made.`);
    this.#staleNote.hidden = !stale;
    this.#report.classList.toggle("is-stale", stale);
    if (stale === this.stale) return;
    this.stale = stale;
    if (!this.#running) this.#status.textContent = "";
    this.#options.onStale?.(stale);
  }

  async #followUnits() {
    const { result } = this;
    const { units } = this.#editor.draft;
    const refused = this.#refused;
    if (refused?.id && refused.units !== units) {
      refused.units = units;
      get("/jobs/state", { id: refused.id, units }).catch((error) => refused === this.#refused && this.#showRefusal(error));
    }
    if (!result || units === this.#wantedUnits) return;
    this.#wantedUnits = units;
    // Beside a long job, this waits for a new worker.
    if (units !== result.units) this.#status.textContent = "Changing the units…";
    try {
      const { html } = await get("/jobs/report", { id: result.id, units, view: result.view });
      if (result !== this.result || units !== this.#wantedUnits) return;
      Object.assign(result, { html, units });
      showReport(this.#report, html, this.#editor);
    } catch (refusal) {
      this.#wantedUnits = result.units;
      this.#say("fail", "The units are as they were.", refusal.problems);
    } finally {
      if (this.#status.textContent.startsWith("Changing")) this.#status.textContent = "";
    }
  }

  async #withFile(action, key, done) {
    const wanted = this.result?.downloads.find((file) => file.key === key);
    if (!wanted) return null;
    this.#status.textContent = `Writing ${wanted.name}…`;
    try {
      const file = await action(this.result.id, key, this.#editor.draft.units);
      this.#status.textContent = done ? `${done} ${file.name}.` : "";
      if (file.warnings.length) this.#say("warn", `Look over ${file.name}.`, file.warnings.map((text) => ({ text })));
      return file;
    } catch (refusal) {
      this.#status.textContent = "";
      this.#say("fail", `${wanted.name} cannot be written.`, refusal.problems);
      return null;
    }
  }
}

/**
 * `options` are `{job, action, about, controls?, arguments?, view?, ready?, onResult?, onRefusal?, onStale?}`.
 * `arguments()` gives those of the job, with files named from the workbench's folder, or throws what is missing.
 * `ready()`, if given, is awaited first, for controls whose edits may still be on their way to the draft.
 */
export function jobPanel(panel, editor, options) {
  return new JobPanel(panel, editor, options);
}
