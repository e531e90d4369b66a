// Unsaved edits, kept in the browser. Each open page has a record of its own and holds a lock of that name, so
// two tabs on one file keep both their drafts, and a record with no lock is that of a page which has gone.

function read(key) {
  try {
    const record = JSON.parse(localStorage.getItem(key));
    return typeof record.text === "string" && Array.isArray(record.waiting) ? { key, ...record } : null;
  } catch {
    return null;
  }
}

function recordsOf(place) {
  return Object.keys(localStorage).filter((key) => key.startsWith(`unsaved:${place}:`)).map(read).filter(Boolean);
}

export class Unsaved {
  isKept = true;
  #key;
  #record;
  #taken;

  /** The last record that any page has kept of a file, if there is one. */
  static newest(place) {
    return recordsOf(place).sort((a, b) => b.time - a.time)[0];
  }

  /** Its `found` is what this tab left unsaved, or else the newest that a closed page did. */
  static async open(place) {
    const unsaved = new Unsaved();
    const prefix = `unsaved:${place}:`;
    const own = read(sessionStorage.getItem(prefix));
    const held = new Set((await navigator.locks.query()).held.map((lock) => lock.name));
    const records = recordsOf(place);
    const left = records.filter((record) => !held.has(record.key)).sort((a, b) => b.time - a.time);
    unsaved.found = own ?? left[0];
    unsaved.isElsewhere = records.some((record) => held.has(record.key) && record.key !== own?.key);
    unsaved.#taken = unsaved.found?.key;
    unsaved.#key = prefix + crypto.randomUUID();
    navigator.locks.request(unsaved.#key, () => new Promise(() => {}));
    sessionStorage.setItem(prefix, unsaved.#key);
    // A duplicate of this tab cannot tell itself from a reload, and takes the record.
    addEventListener("storage", ({ key, newValue }) => {
      if (key === unsaved.#key && newValue === null) unsaved.keep(unsaved.#record);
    });
    return unsaved;
  }

  /** With no record, there is nothing to keep. */
  keep(record) {
    this.#record = record;
    try {
      if (record) localStorage.setItem(this.#key, JSON.stringify({ ...record, time: Date.now() }));
      else localStorage.removeItem(this.#key);
      if (this.#taken) localStorage.removeItem(this.#taken);
      this.#taken = null;
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
  }
}
