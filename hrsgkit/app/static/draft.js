// A file as it is being edited. Its text is the one truth: the form, the text view and every job follow it.
import { get, post } from "./api.js";

/** It sends "change" whenever its text, its problems or the units have changed. */
export class Draft extends EventTarget {
  #queue = Promise.resolve();

  static async open(file) {
    const draft = Object.assign(new Draft(), { file }, await get("/files/open", { file }));
    draft.units = localStorage.getItem("units") ?? "si";
    await draft.change([]);
    return draft;
  }

  /** Each change is `{set: path, value}`, `{add: path, entry}`, `{remove: path}` or `{move: path, by}`. */
  change(changes) {
    return this.#send(() => ({ text: this.text, changes }));
  }

  setText(text) {
    return this.#send(() => ({ text, changes: [] }));
  }

  setUnits(units) {
    localStorage.setItem("units", units);
    this.units = units;
    return this.change([]);
  }

  /** Once every edit so far has been taken in. */
  settled() {
    return this.#queue;
  }

  // One at a time, since each edit starts from the text that the last one made.
  #send(edit) {
    const sent = this.#queue.then(async () => {
      const { file, kind, units } = this;
      Object.assign(this, await post("/draft", { file, kind, units, ...edit() }));
      this.dispatchEvent(new Event("change"));
    });
    this.#queue = sent.catch(() => {});
    return sent;
  }
}
