import type { FileColumn, WriteOptions } from '../../../ir/files.ts';
import { lineFormat, type OutputFormat } from '../writing/output-format.ts';

/** An object for each row: in an array, or else as JSON Lines. Numbers keep all their digits. */
export function jsonFormat(columns: readonly FileColumn[], { array }: WriteOptions): OutputFormat {
  const keys = columns.map(({ name }, at) => `${at > 0 ? ',' : array ? ',\n{' : '{'}${JSON.stringify(name)}:`);
  const layout = { joints: [...keys, array ? '}' : '}\n'], nullText: 'null', quoting: 'json' } as const;
  return array
    ? lineFormat(layout, new TextEncoder().encode('['), '\n]\n', 1)
    : lineFormat(layout, new Uint8Array(), '');
}
