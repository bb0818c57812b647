import { button, byId, clipped, element, meter, placeholder } from '../page/dom.ts';
import { messageOf } from '../page/failures.ts';
import { counted, size, times, whole } from '../page/figures.ts';
import type { ColumnSummary, TableSummary } from './catalog.ts';
import type { ColumnStatistics } from './column-statistics.ts';

const INVITATION = 'Drop a CSV, JSON, Parquet, Arrow or Excel file anywhere, or generate the Star Schema Benchmark.';

const panel = byId('tables');

export interface TableActions {
  query(table: TableSummary): void;
  statisticsOf(table: TableSummary, column: ColumnSummary): Promise<ColumnStatistics>;
}

/** Lists the tables and views. Each unfolds to its columns, and each of those to its statistics. */
export function showTables(tables: readonly TableSummary[], actions: TableActions, opened?: string): void {
  const wasOpen = [...panel.querySelectorAll<HTMLElement>('.table[open]')].map(({ dataset }) => dataset.table);
  const open = opened === undefined ? wasOpen : [opened];
  const views = tables.map((table) => Object.assign(tableView(table, actions), { open: open.includes(table.name) }));
  panel.replaceChildren(...(views.length > 0 ? views : [placeholder(INVITATION)]));
}

function tableView(table: TableSummary, actions: TableActions): HTMLDetailsElement {
  const { name, kind, isTemporary, rows, columns, failure } = table;
  const bytes = columns.reduce((sum, column) => sum + column.bytes, 0);
  const facts = [rows !== undefined && counted(rows, 'row'), kind === 'table' ? size(bytes) : kind].filter(Boolean);
  const marks = isTemporary
    ? [Object.assign(element('span', 'warning', 'temporary'), { title: 'A reload drops it' })]
    : [];
  const view = element(
    'details',
    'table',
    element('summary', '', clipped('', name), ...marks, clipped('hint facts', facts.join(' · '))),
    ...columns.map((column) => columnView(column, () => actions.statisticsOf(table, column))),
    failure ? element('p', 'failure', failure) : button('link', () => actions.query(table), 'Show its rows'),
  );
  view.dataset.table = name;
  return view;
}

/** A stored column has a bar for the share of its plain size that it takes. */
function columnView(column: ColumnSummary, measure: () => Promise<ColumnStatistics>): HTMLElement {
  const { name, type, format, rows, bytes, plainBytes } = column;
  const summary = element('summary', '', element('span', 'line', clipped('', name), clipped('type', type)));
  if (rows > 0) {
    const ratio = element('span', 'figure', times(plainBytes / bytes));
    const storage = element('span', 'line', clipped('format', format), meter('packed', bytes / plainBytes), ratio);
    storage.title = `${size(bytes)} in place of ${size(plainBytes)}, ${((8 * bytes) / rows).toFixed(1)} bits a row`;
    summary.append(storage);
  }
  const body = element('div', 'statistics');
  const view = element('details', 'column', summary, body);
  view.ontoggle = async () => {
    if (!view.open) return;
    body.replaceChildren(element('span', 'hint', 'Reading…'));
    const failed = (error: unknown) => [element('p', 'failure', messageOf(error))];
    body.replaceChildren(...(await measure().then(statisticsView, failed)));
  };
  return view;
}

function statisticsView({ figures, rows, commonest }: ColumnStatistics): HTMLElement[] {
  return [
    ...figures.map(([label, text]) => element('div', 'line', element('span', 'hint', label), clipped('', text))),
    ...(commonest.length > 0 ? [element('div', 'hint', 'Commonest')] : []),
    ...commonest.map(([text, count]) =>
      element(
        'div',
        'line common',
        clipped('', text),
        meter('', count / rows),
        element('span', 'figure', whole(count)),
      ),
    ),
  ];
}
