import { withoutSpace } from '../../../ir/json/cursor.ts';
import { formatScalar } from '../../../ir/scalar.ts';
import { powersForWriting } from '../../../ir/types/forms/powers-of-ten.ts';
import type { SqlType } from '../../../ir/types.ts';
import { bytesIn } from '../../bytes.ts';
import type { Workbench } from '../../kernels/writing.ts';
import { WRITING } from '../../kernels/writing-layout.ts';
import { once } from '../../once.ts';
import { jsonWriterOf } from '../json/text.ts';
import { textColumn } from './from-vectors.ts';
import { datumsOf, stageSpans, type Values } from './staging.ts';

/** No number, date or UUID has a longer text. */
const MAX_SPELLED_BYTES = 42;

const powersOfTen = once(() => bytesIn(powersForWriting()));

/**
 * A cast tries a REAL's nearest decimal of each length in turn, by way of a double. For a few of the very large and very
 * small ones, that ends on other digits than the kernel's.
 */
function areOrdinaryReals({ doubles }: Workbench, { address, count }: Values): boolean {
  for (let at = address / 8, end = at + count; at < end; at++) {
    const size = Math.abs(doubles[at]);
    if ((size > 0 && size < 1e-24) || (size > 1e25 && size < Infinity)) return false;
  }
  return true;
}

/** The text of a float as the kernels write it. */
function floatText(text: string, isJson: boolean): string {
  if (!/\d$/.test(text)) return isJson ? `"${text}"` : text;
  return (isJson ? /^-0$/ : /^-?\d+$/).test(text) ? `${text}.0` : text;
}

function widened(bench: Workbench, { address, count, width }: Values): number {
  if (width === 16) return address;
  const wide = bench.take(16 * count);
  bench.kernels.extend_signs(address, count, wide);
  return wide;
}

/** The spans of some values' texts, as a cast writes them. They may take the values' place. */
export function spell(bench: Workbench, type: SqlType, values: Values, isJson: boolean): Values {
  const { kernels } = bench;
  const { address, count } = values;
  const by = (kernel: (values: number, count: number, out: number) => number, from = address): Values => {
    bench.fill(MAX_SPELLED_BYTES * count, (out) => kernel(from, count, out));
    return { address, count, width: 8 };
  };
  const inJavaScript = (finish = (text: string) => text) =>
    stageSpans(bench, textColumn(datumsOf(bench, type, values).map((value) => finish(formatScalar(type, value)))));
  switch (type.kind) {
    case 'varchar':
    case 'jsonb':
      return values;
    case 'json':
      // A line break would split a record.
      return isJson ? inJavaScript(withoutSpace) : values;
    case 'boolean':
      return by(kernels.spell_booleans);
    case 'tinyint':
    case 'smallint':
    case 'integer':
    case 'bigint':
      return by(kernels.spell_integers);
    case 'decimal':
      return by((...args) => kernels.spell_decimals(...args, type.scale, address), widened(bench, values));
    case 'real':
    case 'double':
      if (type.kind === 'real' && !areOrdinaryReals(bench, values))
        return inJavaScript((text) => floatText(text, isJson));
      bench.bytes.set(powersOfTen(), WRITING.powers);
      return by((...args) => kernels[`spell_${type.kind === 'real' ? 'reals' : 'doubles'}`](...args, Number(isJson)));
    case 'date':
      return by(kernels.spell_dates);
    case 'time':
      return by(kernels.spell_times);
    case 'timestamp':
    case 'timestamptz':
      return by((...args) => kernels.spell_timestamps(...args, Number(type.kind === 'timestamptz')));
    case 'uuid':
      return by((...args) => kernels.spell_uuids(...args, address));
    case 'blob':
    case 'enum':
    case 'interval':
      return inJavaScript();
    case 'list':
    case 'struct':
    case 'map':
      if (!isJson) return inJavaScript();
      return stageSpans(bench, textColumn(datumsOf(bench, type, values).map(jsonWriterOf(type)).map(String)));
  }
}
