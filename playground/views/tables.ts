import type { ColumnSummary, TableSummary } from '../catalog.ts';
import { byId, clipped, element, meter, placeholder } from '../dom.ts';
import { counted, size, times } from '../figures.ts';

const INVITATION = 'Drop a CSV, JSON, Parquet, Arrow or Excel file anywhere, or generate the Star Schema Benchmark.';

const panel = byId('tables');

/** Lists the tables, with a bar for the share of its plain size that each column takes. */
export function showTables(tables: readonly TableSummary[], opened?: string): void {
  const wasOpen = [...panel.querySelectorAll<HTMLElement>('details[open]')].map(({ dataset }) => dataset.table);
  const open = opened === undefined ? wasOpen : [opened];
  const views = tables.map((table) => Object.assign(tableView(table), { open: open.includes(table.name) }));
  panel.replaceChildren(...(views.length > 0 ? views : [placeholder(INVITATION)]));
}

function tableView({ name, rows, columns }: TableSummary): HTMLDetailsElement {
  const bytes = columns.reduce((sum, column) => sum + column.bytes, 0);
  const summary = element(
    'summary',
    '',
    clipped('', name),
    element('span', 'hint', counted(rows, 'row'), ' · ', size(bytes)),
  );
  const legend = element('li', 'hint', element('span', '', 'Column and format'), element('span', '', 'Size and ratio'));
  const view = element('details', '', summary, element('ul', 'columns', legend, ...columns.map(columnView)));
  view.dataset.table = name;
  return view;
}

function columnView({ name, type, format, rows, bytes, plainBytes }: ColumnSummary): HTMLElement {
  const label = element('span', 'label', clipped('', name), clipped('format', format || type));
  if (rows === 0) return element('li', '', label);
  const view = element(
    'li',
    '',
    label,
    meter('packed', bytes / plainBytes),
    element('span', 'figure', times(plainBytes / bytes)),
  );
  view.title = `${type}: ${size(bytes)} in place of ${size(plainBytes)}, ${((8 * bytes) / rows).toFixed(1)} bits a row`;
  return view;
}
