// The draft as the text of its file.
import { el } from "./dom.js";

export function mountTextView(panel, draft) {
  const area = el("textarea", { "aria-label": "Text of the file", oninput: () => draft.setText(area.value) });
  area.value = draft.text;
  panel.append(area);
}
