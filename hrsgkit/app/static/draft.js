// A file as it is being edited. Its text is the one truth: the form, the text view and every job follow it.
import { get, post, Refusal } from "./api.js";
import { notice } from "./dom.js";
import { Unsaved } from "./unsaved.js";

const MOST_UNDONE = 300;
const PAUSE = 1000; // ms; typing with no longer pause is undone as one

/** If the file has gone since this tab opened it, its unsaved edits still open, as of an empty file. */
async function openFile(file) {
  const key = `opened:${file}`;
  try {
    const { text, version, ...about } = await get("/files/open", { file });
    sessionStorage.setItem(key, JSON.stringify(about));
    return { ...about, text, version };
  } catch (refusal) {
    const about = JSON.parse(sessionStorage.getItem(key));
    if (refusal.isUnanswered || !about || !Unsaved.newest(about.place)) throw refusal;
    return { ...about, text: "", version: null, loss: refusal.message };
  }
}

/**
 * It sends "change" whenever its text, its problems or the units have changed and `data` has caught up, and
 * "state" as soon as what can be saved or undone has. While the text is not TOML, `broken` is true and `data`
 * is the last that was.
 */
export class Draft extends EventTarget {
  data = {};
  problems = [];
  assumed = []; // the paths that a new case marked so
  broken = false;
  restored = false; // whether it opened with edits that were never saved
  loss = ""; // why its file could not be read, if only those edits are left
  #queue = Promise.resolve();
  #waiting = []; // lists of changes that are not yet in the text
  #past = [];
  #future = [];
  #typed = -Infinity;
  #saved;
  #unsaved;
  #texts = 0;

  static async open(file) {
    const draft = Object.assign(new Draft(), { file }, await openFile(file));
    draft.units = localStorage.getItem("units") === "us" ? "us" : "si";
    draft.#saved = draft.text;
    draft.#unsaved = await Unsaved.open(draft.place);
    const found = draft.#unsaved.found;
    if (found && (found.text !== draft.text || found.waiting.length)) {
      if (found.text !== draft.text) {
        draft.#past.push(draft.text);
        Object.assign(draft, { text: found.text, version: found.version });
      }
      draft.#waiting = found.waiting;
      draft.restored = true;
    }
    draft.#keep();
    await draft.change([]);
    return draft;
  }

  get dirty() {
    return this.text !== this.#saved || this.#waiting.length > 0;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** False if the browser would not hold the unsaved edits. */
  get isKept() {
    return this.#unsaved.isKept;
  }

  get isEditedElsewhere() {
    return this.#unsaved.isElsewhere;
  }

  /**
   * Each change is `{set: path, value}`, `{add: path, entry, at}`, `{remove: path}` or `{move: path, by}`, where a
   * path is a list of keys and positions. A null value removes the key. They are made all or none, and undone as one.
   */
  change(changes) {
    if (changes.length) {
      this.#waiting.push(changes);
      this.#keep();
    }
    return this.#inTurn(() => this.#catchUp(changes));
  }

  /** `typing` joins it to the keystrokes just before it, for undo. */
  setText(text, { typing = false } = {}) {
    const take = () => this.#take(text, typing && performance.now() - this.#typed < PAUSE);
    if (typing) take();
    this.#typed = typing ? performance.now() : -Infinity;
    // A browser may announce one insertion once for each of its lines.
    const number = ++this.#texts;
    return this.#inTurn(async () => {
      if (!typing) take();
      if (text === this.text && (!typing || number === this.#texts)) await this.#catchUp();
    });
  }

  setUnits(units) {
    localStorage.setItem("units", units);
    this.units = units;
    return this.change([]);
  }

  undo() {
    return this.#step(this.#past, this.#future);
  }

  redo() {
    return this.#step(this.#future, this.#past);
  }

  /** Once every edit so far has been taken in. */
  settled() {
    return this.#queue;
  }

  /**
   * Resolves to true once the file holds the draft. If it needs a name, or has changed on disk, the user is asked
   * through `askName()` or `askAboutChange(changed)`, which the page sets, and may say no.
   */
  async save() {
    if (this.isWorkbook) return this.askName();
    const changed = await this.saveOver();
    return changed ? this.askAboutChange(changed) : true;
  }

  /** Resolves to the file as it is on disk, with nothing written, if that is not this version. */
  saveOver(version) {
    return this.#inTurn(async () => {
      if (this.#waiting.length) await this.#catchUp();
      const { file, text } = this;
      const answer = await post("/files/save", { file, text, version: version ?? this.version });
      if (!answer.changed) this.#agree(text, answer.version);
      else if (answer.changed.text === text) this.#agree(text, answer.changed.version);
      else return answer.changed;
      return null;
    });
  }

  /** As a new file. Resolves to its name; this draft's edits are then that file's. */
  saveAs(file) {
    return this.#inTurn(async () => {
      if (this.#waiting.length) await this.#catchUp();
      const answer = await post("/files/save", { file, text: this.text, version: null });
      this.#agree(this.text, this.version);
      this.dispatchEvent(new CustomEvent("savedas", { detail: answer.file }));
      return answer.file;
    });
  }

  /** The file as it is on disk, `{text, version, difference}`, if it has changed since it was opened or saved. */
  changedOnDisk() {
    return this.#inTurn(async () => {
      const { file, text, version } = this;
      const { changed } = await post("/files/check", { file, text, version });
      if (changed?.text !== text) return changed;
      this.#agree(text, changed.version);
      return null;
    });
  }

  /** Takes the file as it is on disk. Undo brings the draft back. */
  revert() {
    return this.#inTurn(async () => {
      const { text, version } = await get("/files/open", { file: this.file });
      this.#take(text);
      this.#agree(text, version);
      await this.#catchUp();
    });
  }

  #agree(text, version) {
    this.#saved = text;
    this.version = version;
    this.#typed = -Infinity;
    this.#keep();
  }

  #step(from, to) {
    return this.#inTurn(async () => {
      if (!from.length) return;
      to.push(this.text);
      this.text = from.pop();
      this.#typed = -Infinity;
      this.#keep();
      await this.#catchUp();
    });
  }

  #take(text, joins = false) {
    if (text !== this.text) {
      if (!joins && this.#past.push(this.text) > MOST_UNDONE) this.#past.shift();
      this.#future.length = 0;
      this.text = text;
    }
    this.#keep();
  }

  #keep() {
    this.#unsaved.keep(this.dirty && { text: this.text, version: this.version, waiting: this.#waiting });
    this.dispatchEvent(new Event("state"));
  }

  // Sends the waiting changes up to `own`, which start with any that a stopped server left.
  async #catchUp(own) {
    const lists = this.#waiting.slice(0, own ? this.#waiting.indexOf(own) + 1 || undefined : undefined);
    for (const changes of lists.length ? lists : [[]]) {
      const done = () => (this.#waiting = this.#waiting.filter((each) => each !== changes));
      try {
        const { text, data, problems, assumed } = await this.#ask(changes);
        done();
        if (changes.length) {
          this.#typed = -Infinity;
          notice("change");
        }
        this.#take(text);
        Object.assign(this, { data: data ?? this.data, broken: !data, problems, assumed });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        // A value can wait for the server. A second press of Remove, when nothing seemed to happen, must not.
        const isSet = (change) => "set" in change;
        if (error.isUnanswered) this.#waiting = this.#waiting.filter((each) => each.every(isSet));
        else done();
        if (!error.isUnanswered) notice("change", "fail", `Not changed. ${error.message}`);
        this.#keep();
        if (error.isUnanswered || changes === own || !changes.length) throw error;
        await this.#catchUp(own);
        return;
      }
    }
    this.dispatchEvent(new Event("change"));
  }

  // Again, if the user has typed in the meantime.
  async #ask(changes) {
    const { file, kind, units, text } = this;
    const answer = await post("/draft", { file, kind, units, text, changes });
    return text === this.text ? answer : this.#ask(changes);
  }

  // One at a time, since each edit starts from the text that the last one made.
  #inTurn(work) {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }
}
