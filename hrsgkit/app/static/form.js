// The form of a draft, made from its schema.
import { el } from "./dom.js";

export function mountForm(panel, draft) {
  panel.append(el("p", {}, draft.file));
  return { reveal() {}, showProblems() {} };
}
