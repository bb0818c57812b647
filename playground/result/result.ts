import type { ResultColumn, Value } from '../../runtime/index.ts';
import { byId, clipped, element, placeholder, signButton } from '../page/dom.ts';
import { counted, duration, whole } from '../page/figures.ts';
import type { Outcome } from '../query/running.ts';
import { Grid } from './grid.ts';
import type { HeldResult } from './held-result.ts';
import { valueTree } from './value-tree.ts';

const panel = byId('result');
const inspector = byId('inspector');
let shown: HeldResult | undefined;
let tab: 'rows' | 'chart' = 'rows';
let view: { close(): void } | undefined;

/** Shows the rows of a statement, as a grid or as a chart, or how many rows it changed. */
export function showResult({ result, statement, milliseconds }: Outcome): void {
  const { columns, affectedRows, rowCount, heldRows } = result;
  if (columns.length === 0) {
    const rows = `${counted(affectedRows, 'row')} ${statement.destination === undefined ? 'changed' : 'written'}`;
    clearResult(affectedRows > 0 ? `Done: ${rows}.` : 'Done.');
    return;
  }
  hold(result);
  const part = result.isWhole ? '' : `First ${whole(heldRows)} of `;
  byId('result-summary').textContent = `${part}${counted(rowCount, 'row')} in ${duration(milliseconds)}`;
  void draw();
}

/** Empties the panel but for a remark. */
export function clearResult(remark: string): void {
  hold(undefined);
  show(placeholder(remark));
  byId('result-summary').textContent = '';
}

function hold(result: HeldResult | undefined): void {
  shown = result;
  for (const id of ['copy', 'download']) byId<HTMLButtonElement>(id).disabled = !result;
}

function show(content: HTMLElement, owner?: typeof view): void {
  view?.close();
  view = owner;
  panel.replaceChildren(content);
  inspector.replaceChildren();
}

async function draw(): Promise<void> {
  const result = shown;
  if (!result) return;
  if (tab === 'chart') show(placeholder('Drawing…'));
  const Chart = tab === 'chart' ? (await import('./chart.ts')).Chart : undefined;
  if (result !== shown || (Chart && tab !== 'chart')) return;
  const drawn = Chart ? new Chart(result) : new Grid(result, inspect);
  show(drawn.view, drawn);
}

function inspect(value: Value, column: ResultColumn, row: number): void {
  const close = signButton('×', 'Close the value', () => inspector.replaceChildren());
  const title = element('div', 'bar', clipped('title', `${column.name}, row ${whole(row + 1)}`), close);
  inspector.replaceChildren(title, element('div', 'content', valueTree(value, column)));
}

for (const name of ['rows', 'chart'] as const) {
  byId(`show-${name}`).onclick = () => {
    tab = name;
    for (const each of ['rows', 'chart']) byId(`show-${each}`).ariaPressed = String(each === name);
    void draw();
  };
}
