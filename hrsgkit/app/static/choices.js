// What a tab has chosen for a file. It lasts over a reload, and starts as the file's own "# Run:" line has it.

function key(tab, place) {
  return `choices:${tab}:${place}`;
}

/** `place` is that of a draft. Null if nothing was chosen. */
export function recall(tab, place) {
  try {
    return JSON.parse(localStorage.getItem(key(tab, place)));
  } catch {
    return null;
  }
}

export function remember(tab, place, choices) {
  try {
    localStorage.setItem(key(tab, place), JSON.stringify(choices));
  } catch {
    // The storage is full. The choices still hold until a reload.
  }
}

/** The name in the workbench's folder of a file that `beside` names. */
function nameBeside(beside, name) {
  return [...beside.split("/").slice(0, -1), name].join("/");
}

/** The `# Run: hrsgkit JOB …` line of a file as `{files, points, flag(name)}`, with none if it is for another job. */
export function runLine({ file, text }, job) {
  const line = text.match(new RegExp(`^# Run: hrsgkit ${job} (.*)`, "m"))?.[1] ?? "";
  const words = [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map((word) => word[1] ?? word[2] ?? word[3]);
  const firstFlag = words.findIndex((word) => word.startsWith("--"));
  // The line names its files from wherever the command was run, as it does the case itself.
  const lead = words[0]?.match(/^.*[\\/]/)?.[0] ?? "";
  const inFolder = (name) => nameBeside(file, name.startsWith(lead) ? name.slice(lead.length) : name);
  const flag = (name) => words.filter((_, at) => words[at - 1] === name);
  return {
    files: words.slice(1, firstFlag < 0 ? undefined : firstFlag).map(inFolder),
    points: flag("--points").map(inFolder)[0],
    flag,
  };
}
