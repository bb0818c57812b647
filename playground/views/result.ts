import { isNumeric, textOf } from '../../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';
import { byId, element, placeholder } from '../dom.ts';
import { counted } from '../figures.ts';
import type { Preview } from '../study.ts';

const MAX_CELL_LENGTH = 300;

/** Shows the rows of a statement, or how many it changed. */
export function showResult({ columns, rows, rowCount, affectedRows, notices }: Preview): void {
  if (columns.length === 0) {
    clearResult(affectedRows > 0 ? `Done: ${counted(affectedRows, 'row')} changed.` : 'Done.');
  } else {
    const classes = columns.map((column) => (isNumeric(column) ? 'number' : ''));
    const head = columns.map(({ name, type }, at) => element('th', classes[at], name, element('small', '', type)));
    const body = rows.map((row) =>
      element('tr', '', ...row.map((value, at) => element('td', classes[at], cell(value, columns[at])))),
    );
    const table = element('table', '', element('thead', '', element('tr', '', ...head)), element('tbody', '', ...body));
    byId('result').replaceChildren(table);
    byId('result-summary').textContent =
      (rows.length < rowCount ? `First ${rows.length} of ` : '') + counted(rowCount, 'row');
  }
  byId('result').prepend(...notices.map((notice) => element('p', 'notice', notice)));
}

/** Empties the panel but for a remark. */
export function clearResult(remark: string): void {
  byId('result').replaceChildren(placeholder(remark));
  byId('result-summary').textContent = '';
}

function cell(value: Value, column: ResultColumn): Node | string {
  if (value === null) return element('i', 'hint', 'NULL');
  const text = textOf(value instanceof Uint8Array ? value.subarray(0, MAX_CELL_LENGTH) : value, column);
  return text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text;
}
