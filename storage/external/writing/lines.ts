import { SinterError } from '../../../ir/errors.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf, isNested, type SqlType } from '../../../ir/types.ts';
import type { Workbench } from '../../kernels/writing.ts';
import { LINE_COLUMN, WRITING } from '../../kernels/writing-layout.ts';
import { decodeText } from '../../utf8.ts';
import { textColumn } from './from-vectors.ts';
import { spelledOut } from './interning.ts';
import { spell } from './spelling.ts';
import { datumsOf, stage, stageSpans, type Values } from './staging.ts';
import type { TaskColumn } from './task.ts';

/** How CSV keeps a field apart from what surrounds it. */
export interface FieldQuoting {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly alwaysQuoted: readonly number[];
  readonly escapeFormulas: boolean;
}

/** How a text format spells a row. */
export interface LineLayout {
  /** What comes before each field, and then what ends the line. */
  readonly joints: readonly string[];
  readonly nullText: string;
  readonly quoting: FieldQuoting | 'json';
}

type Span = readonly [address: number, length: number];

const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

/** A text with an apostrophe before it, if a spreadsheet would run it as a formula. */
const defused = (text: string): string => (FORMULA_START.test(text) ? `'${text}` : text);

/** All that a number, a date or the like may hold, as one of the few characters that can then call for quotes. */
const PATTERN_CHARACTER = /[\w\s+\-.:\\]/;

/** Beyond this size, the room for JSON's escapes is worth counting. */
const MAX_UNCOUNTED_BYTES = 2 ** 24;

function roomForStrings(bench: Workbench, { address, count }: Values): number {
  const bytes = bench.kernels.sum_lengths(address, count);
  if (bytes <= MAX_UNCOUNTED_BYTES) return 6 * bytes + 2 * count;
  let controls = 0;
  for (let at = 0; at < count; at++) for (const byte of bench.spanAt(address, at)) controls += Number(byte < 0x20);
  return 2 * (bytes + count) + 4 * controls;
}

function asStrings(bench: Workbench, type: SqlType, texts: Values): Values {
  const { notation } = descriptionOf(type).text;
  if ((notation === 'free' && !isNested(type)) || notation === 'patterned')
    bench.fill(roomForStrings(bench, texts), (out) => bench.kernels.quote_strings(texts.address, texts.count, out));
  return texts;
}

function asFields(bench: Workbench, type: SqlType, spelled: Values, quoting: FieldQuoting, at: number, nullText: Span) {
  const { delimiter, quote, escape: escaper, alwaysQuoted, escapeFormulas } = quoting;
  const { notation } = descriptionOf(type).text;
  const [isFree, isForced] = [notation === 'free' || notation === 'json', alwaysQuoted.includes(at)];
  const mayClash = nullText[1] > 0 || PATTERN_CHARACTER.test(delimiter.replace('\t', '') + quote);
  if (!isFree && !isForced && !mayClash) return spelled;
  const texts =
    notation === 'free' && escapeFormulas
      ? stageSpans(bench, textColumn(datumsOf(bench, type, spelled).map(String).map(defused)))
      : spelled;
  const { address, count } = texts;
  // A text is quoted for the first byte of a longer delimiter, as it could form the rest together with what follows.
  bench.bytes.set(
    [delimiter, quote, escaper].map((character) => encoder.encode(character)[0] ?? 0),
    WRITING.dialect,
  );
  bench.fill(2 * (bench.kernels.sum_lengths(address, count) + count), (out) => {
    const end = bench.kernels.quote_fields(address, count, out, Number(isFree), Number(isForced), ...nullText);
    if (end >= 0) return end;
    const text = excerpt(decodeText(bench.spanAt(address, ~end)));
    throw new SinterError('INVALID_VALUE', `${text} cannot be written without quotes; use FORMAT csv with a QUOTE`);
  });
  return texts;
}

const encoder = new TextEncoder();

function spanOf(bench: Workbench, text: string): Span {
  const bytes = encoder.encode(text);
  return [bench.put(bytes), bytes.length];
}

/** The lines of some rows. A dictionary's entry is spelled and quoted once, however many rows have it. */
export function writeLines(bench: Workbench, columns: readonly TaskColumn[], rows: number, layout: LineLayout) {
  const { kernels, words } = bench;
  const { joints, quoting } = layout;
  const nullText = spanOf(bench, layout.nullText);
  const fields = columns.map((column, at) => {
    const { type } = column;
    const staged = stage(bench, column, rows);
    const spelled = spell(bench, type, staged.values, quoting === 'json');
    const values =
      quoting === 'json' ? asStrings(bench, type, spelled) : asFields(bench, type, spelled, quoting, at, nullText);
    const { address } = spelledOut(bench, { ...staged, values });
    if (!staged.nulls) return address;
    const spread = bench.take(8 * rows);
    kernels.spread_spans(address, staged.nulls, rows, spread, ...nullText);
    return spread;
  });
  const table = bench.take(LINE_COLUMN.size * joints.length);
  let size = fields.reduce((sum, spans) => sum + kernels.sum_lengths(spans, rows), 0);
  for (const [at, joint] of joints.entries()) {
    const prefix = spanOf(bench, joint);
    words.set([...prefix, fields[at] ?? 0], (table + LINE_COLUMN.size * at) / 4);
    size += rows * prefix[1];
  }
  return bench.fill(size, (out) => kernels.join_lines(table, fields.length, rows, out));
}
