// The draft as the text of its file, with its problems by line.
import { el } from "./dom.js";

/** The span of `now` that differs from `was`. */
function changedSpan(was, now) {
  let start = 0;
  let after = 0;
  const most = Math.min(was.length, now.length);
  while (start < most && was[start] === now[start]) start++;
  while (after < most - start && was.at(-1 - after) === now.at(-1 - after)) after++;
  return [start, now.length - after];
}

export function mountTextView(panel, draft) {
  const numbers = el("pre", { class: "line-numbers", "aria-hidden": "true" });
  const list = el("ul", { id: "text-problems", class: "text-problems", "aria-label": "Problems", "aria-live": "polite" });
  const area = el("textarea", {
    "aria-label": "Text of the file",
    "aria-describedby": list.id,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    oninput: () => draft.setText(area.value, { typing: true }),
    onscroll: () => (numbers.scrollTop = area.scrollTop),
  });
  let ofJob = { problems: [] };
  const drawn = {};

  function problems() {
    const all = [...draft.problems, ...(ofJob.text === draft.text ? ofJob.problems : [])];
    return [...new Map(all.map((each) => [`${each.line} ${each.path} ${each.text}`, each])).values()];
  }

  // A problem with a file is in one that the draft names.
  const lineOf = (problem) => (problem.file && !problem.file.endsWith(draft.file) ? null : problem.line);

  function scrollToLine(line) {
    const height = parseFloat(getComputedStyle(area).lineHeight);
    const top = (line - 1) * height;
    if (top < area.scrollTop || top > area.scrollTop + area.clientHeight - 2 * height) {
      area.scrollTop = top - area.clientHeight / 3;
    }
  }

  function showLine(line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    scrollToLine(line);
  }

  function drawText() {
    if (area.value !== draft.text) {
      const [start, end] = changedSpan(area.value, draft.text);
      const { scrollTop, value: was } = area;
      area.value = draft.text;
      area.setSelectionRange(was ? end : 0, was ? end : 0);
      area.scrollTop = scrollTop;
      if (was) scrollToLine(draft.text.slice(0, start).split("\n").length);
    }
    const count = area.value.split("\n").length;
    const faulty = [...new Set(problems().map(lineOf))].filter((line) => line && line <= count).sort((a, b) => a - b);
    if (drawn.lines === (drawn.lines = `${count} ${faulty}`)) return;
    const run = (after, last) => Array.from({ length: last - after }, (_, at) => `${after + at + 1}\n`).join("");
    const marked = faulty.flatMap((line, at) => [run(faulty[at - 1] ?? 0, line - 1), el("mark", {}, `! ${line}\n`)]);
    numbers.replaceChildren(...marked, run(faulty.at(-1) ?? 0, count), "\n\n");
    numbers.scrollTop = area.scrollTop;
  }

  function draw() {
    if (panel.hidden) return;
    drawText();
    const all = problems();
    if (drawn.problems === (drawn.problems = JSON.stringify(all))) return;
    list.hidden = !all.length;
    list.replaceChildren(
      ...all.map((problem) => {
        const line = lineOf(problem);
        const go = line && el("button", { type: "button", class: "quiet", onclick: () => showLine(line) }, `Line ${line}`);
        return el("li", { class: "notice fail" }, go || null, problem.path && el("b", {}, `${problem.path}: `), problem.text);
      }),
    );
  }

  panel.classList.add("text-view");
  panel.append(el("div", { class: "lines" }, numbers, area), list);
  for (const name of ["state", "change"]) draft.addEventListener(name, draw);
  panel.addEventListener("shown", draw);
  return {
    showProblems(problems) {
      ofJob = { problems, text: draft.text };
      draw();
    },
  };
}
