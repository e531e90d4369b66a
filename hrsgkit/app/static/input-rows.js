// The lines of a job's own table, each of which gives an input other values than the case's.

/**
 * `make(entry, onremove)` gives a row with its `element`, and `button` takes the focus from one that is removed.
 * `fieldOf(row, path)` is the row's field if it sets that input. Gives `{rows, addRow(entry), editor}`.
 */
export function inputRows(table, button, editor, { make, fieldOf, onremove }) {
  const rows = new Set();
  const fieldAt = (path) => [...rows].map((row) => fieldOf(row, path)).find(Boolean);

  function addRow(entry) {
    const row = make(entry, () => {
      rows.delete(row);
      row.element.remove();
      button.focus();
      onremove();
    });
    rows.add(row);
    table.append(row.element);
    return row;
  }

  // An input that a row sets is corrected there, and not in the case.
  const rowEditor = Object.assign(Object.create(editor), {
    setsHere: (path) => Boolean(fieldAt(path)),
    reveal: (path) => (fieldAt(path) ? fieldAt(path).focus() : editor.reveal(path)),
    showProblems: (problems) => editor.showProblems(problems.filter((each) => !fieldAt(each.path))),
  });
  return { rows, addRow, editor: rowEditor };
}
