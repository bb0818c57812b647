import { lookup } from '../../../expressions/build.ts';
import type { Column, Expr, ValueTable } from '../../../expressions/expression.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import type { Datum } from '../../../scalar.ts';
import { INTEGER } from '../../../types.ts';
import { recordBytes } from '../../store-format.ts';
import { asRange } from '../scans/range-terms.ts';
import type { Lowering, Stream } from '../stream.ts';
import { asCoded, entriesOf } from './dictionaries.ts';
import { predicateOnCodes } from './dictionary-predicates.ts';
import { isAffordable } from './number-codes.ts';
import { positionColumn } from './scanned-forms.ts';

/** Fewer codes than this make a small array of groups even beside another key, so renumbering gains nothing. */
const MIN_SPAN = 64;
/** A translation costs a load for each row, which a quarter of the places or less repays. */
const MAX_KEPT_SHARE = 1 / 4;

/**
 * A direct transformation from a dictionary to the part of it that the stream's filters have left. The codes keep their
 * order, and become so few that a grouping fits an array, or a record needs fewer bytes. `coded` is `value` as a code.
 */
export function renumbered({ specialiser, techniques }: Lowering, stream: Stream, value: Expr, coded: Expr): Expr {
  const { dictionary, code } = asCoded(coded) ?? {};
  if (!dictionary || code?.kind !== 'column' || dictionary.values.length <= MIN_SPAN) return coded;
  const kept = keptCodes(stream, value, coded);
  if (!kept || kept.length === 0) return coded;
  const [first, last] = [kept[0], kept[kept.length - 1]];
  const bounds = stream.bounds?.get(code.column);
  const [least, most] = bounds ? [Number(bounds.min), Number(bounds.max)] : [0, dictionary.values.length - 1];
  const isSparser = most - least >= MIN_SPAN && kept.length <= MAX_KEPT_SHARE * (most - least + 1);
  const isNarrower = stream.maxRows >= techniques.largeRows && bytesFor(kept.length) < bytesFor(most + 1);
  const origin = value.kind === 'column' ? value.column : code.column;
  const rows = () => specialiser.forms.originOf(origin)?.rows() ?? stream.maxRows;
  if (!(isSparser || isNarrower) || !isAffordable(last - first + 1, rows)) return coded;

  const codes = new Array<number>(last - first + 1).fill(0);
  for (const [after, before] of kept.entries()) codes[before - first] = after;
  const subset = { ...dictionary, values: kept.map((before) => dictionary.values[before]) };
  const renumbers = { from: dictionary.values.length, to: kept.length };
  const translation: ValueTable = { type: INTEGER, first, values: codes, isDictionary: false, renumbers };
  return lookup(subset, lookup(translation, code));
}

const bytesFor = (codes: number): number => recordBytes([positionColumn('code', codes, false)]);

/** The values that a coded column can have in the stream's rows, in ascending order. */
export function keptEntries({ specialiser }: Lowering, stream: Stream, value: Expr): readonly Datum[] | undefined {
  const coded = specialiser.coded(value);
  const dictionary = asCoded(coded)?.dictionary;
  const entries = dictionary && entriesOf(dictionary);
  return entries && (keptCodes(stream, value, coded)?.map((code) => entries[code]) ?? entries);
}

/** The codes that the stream's rows can have, in ascending order, unless nothing rules any out. */
function keptCodes({ conditions = [] }: Stream, value: Expr, coded: Expr): number[] | undefined {
  const { dictionary, code } = asCoded(coded) ?? {};
  if (!dictionary || code?.kind !== 'column') return undefined;
  const isValue = (operand: Expr) => isSameColumn(withoutConversion(operand), value);
  const tests = conditions.flatMap((condition) => {
    const [operand, ...others] = condition.args;
    const isOnValue = operand && isValue(operand) && others.every(({ kind }) => kind === 'literal');
    const onCodes = isOnValue
      ? predicateOnCodes({ ...condition, args: [coded, ...others] }, (_, same) => same)
      : condition;
    return testOf(onCodes, code.column) ?? [];
  });
  if (tests.length === 0) return undefined;
  const kept: number[] = [];
  const first = Math.max(0, ...tests.map(({ min }) => min));
  const last = Math.min(dictionary.values.length - 1, ...tests.map(({ max }) => max));
  for (let at = first; at <= last; at++) if (tests.every(({ passes }) => !passes || passes(at))) kept.push(at);
  return kept;
}

function isSameColumn(a: Expr, b: Expr): boolean {
  if (a.kind === 'lookup' && b.kind === 'lookup') return a.table === b.table && isSameColumn(a.args[0], b.args[0]);
  return a.kind === 'column' && b.kind === 'column' && a.column === b.column;
}

/** No code outside the bounds passes a condition, and of the others only those that `passes` lets through. */
interface CodeTest {
  readonly min: number;
  readonly max: number;
  passes?(code: number): boolean;
}

function testOf(condition: Expr, code: Column): CodeTest | undefined {
  const [operand] = condition.args;
  if (operand?.kind !== 'column' || operand.column !== code) return undefined;
  if (condition.kind === 'lookup') {
    const { first, values } = condition.table;
    return { min: first, max: first + values.length - 1, passes: (at) => values[at - first] === 1 };
  }
  if (condition.kind === 'in') {
    const members = new Set(condition.values.map(Number));
    return { min: Number(condition.values[0]), max: Number(condition.values.at(-1)), passes: (at) => members.has(at) };
  }
  const bounds = asRange(condition)?.bounds;
  return bounds && { min: Number(bounds.min), max: Number(bounds.max) };
}
