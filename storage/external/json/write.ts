import type { FileColumn, WriteOptions } from '../../../ir/files.ts';
import type { LineFormat } from '../interchange/lines.ts';
import { jsonOfText } from './text.ts';

/** An object for each row: in an array, or else as JSON Lines. Numbers keep all their digits. */
export function jsonFormat(columns: readonly FileColumn[], { array }: WriteOptions): LineFormat {
  const keys = columns.map(({ name }, i) => `${i > 0 ? ',' : ''}${JSON.stringify(name)}:`);
  return {
    start: array ? '[' : '',
    end: array ? '\n]\n' : '',
    field: (text, i) => keys[i] + (text === null ? 'null' : jsonOfText(columns[i].type, text)),
    line: (fields, isFirst) => (array ? `${isFirst ? '' : ','}\n{${fields}}` : `{${fields}}\n`),
  };
}
