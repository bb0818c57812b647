import { isNestedValue, isNumeric, itemsOf, textOf } from '../../runtime/api/results/display.ts';
import { distinctKeys } from '../../runtime/api/results/keys.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';
import type { Grid } from './grid.ts';

/** One JSON object for each row. Numbers keep all their digits. */
export function* ndjsonLines({ columns, rows }: Grid): Iterable<string> {
  const keys = distinctKeys(columns).map((key) => JSON.stringify(key));
  const writers = columns.map(valueWriter);
  for (const row of rows) yield `{${row.map((value, i) => `${keys[i]}:${writers[i](value)}`).join(',')}}`;
}

/** The same objects in an array. */
export function* jsonLines(grid: Grid): Iterable<string> {
  let remaining = grid.rows.length;
  yield '[';
  for (const object of ndjsonLines(grid)) yield `  ${object}${--remaining > 0 ? ',' : ''}`;
  yield ']';
}

function valueWriter(column: ResultColumn): (value: Value) => string {
  const numeric = isNumeric(column);
  return (value) => {
    if (value === null || typeof value === 'boolean') return String(value);
    if (isNestedValue(value)) {
      const items = itemsOf(value, column, (part, own) => valueWriter(own)(part));
      if (Array.isArray(value)) return `[${items}]`;
      const keyOf = (key: string) => (value instanceof Map && key.startsWith('"') ? key : JSON.stringify(key));
      return `{${items.map(([key, each]) => `${keyOf(key)}:${each}`)}}`;
    }
    const text = textOf(value, column);
    // JSON has no NaN or Infinity.
    return numeric && Number.isFinite(Number(value)) ? text : JSON.stringify(text);
  };
}
