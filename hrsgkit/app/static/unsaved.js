// Unsaved edits, kept in the browser. Each open page has a record of its own and holds a lock of that name, so
// two tabs on one file keep both their drafts, and a record with no lock is that of a page which has gone.

const LETTING_GO = 300; // ms, for the lock of the page that this one reloads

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
    if (own) {
      await navigator.locks.request(own.key, { signal: AbortSignal.timeout(LETTING_GO) }, () => {}).catch(() => {});
    }
    const held = new Set((await navigator.locks.query()).held.map((lock) => lock.name));
    const records = recordsOf(place);
    const left = records.filter((record) => !held.has(record.key)).sort((a, b) => b.time - a.time);
    unsaved.found = own ?? left[0];
    unsaved.isElsewhere = left.length < records.length;
    unsaved.#taken = held.has(unsaved.found?.key) ? null : unsaved.found?.key;
    unsaved.#key = prefix + crypto.randomUUID();
    navigator.locks.request(unsaved.#key, () => new Promise(() => {}));
    sessionStorage.setItem(prefix, unsaved.#key);
    return unsaved;
  }

  /** With no record, there is nothing to keep. */
  keep(record) {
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
