import { and, caseOf, compare, literal, or } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
import { indexInSorted } from '../../scalar.ts';
import { familyOf, INTEGER } from '../../types.ts';
import { entriesOf } from './dictionary-predicates.ts';
import { lookUpResults, type Results, resultsOf } from './result-table.ts';
import type { ListedText, ScannedForms } from './scanned-forms.ts';

/** A merged dictionary of up to this many entries is tabulated in well under a millisecond. */
const SMALL_DICTIONARY = 4096;
/** Beyond that, the entry list serves in its place if it is this many times shorter. */
const MIN_SHORTENING = 4;

/**
 * Tabulates a function of a scanned text by the segments' own dictionaries. The rows of a segment that has none, or one
 * that hardly repeats, are evaluated one by one. This serves where no merged dictionary exists, and where most of its
 * entries come from such segments. In that case a function that gives text keeps to the merged one, to stay coded.
 */
export function tableBySegment(expr: Expr, input: Column, rowsPerEntry: number, forms: ScannedForms): Expr | undefined {
  const origin = forms.originOf(input);
  if (!origin || familyOf(origin.table.columns[origin.index].type) !== 'text' || isVolatile(expr)) return undefined;
  const merged = origin.coded ? origin.table.dictionary(origin.index) : undefined;
  if (merged && (merged.values.length <= SMALL_DICTIONARY || familyOf(expr.type) === 'text')) return undefined;
  const listed = forms.listed(input);
  if (!listed) return undefined;
  const { list, position, text } = listed;
  if (merged ? list.count * MIN_SHORTENING > merged.values.length : list.count * rowsPerEntry > origin.rows())
    return undefined;

  const entries = list.values();
  const inputAt = (at: number) => (merged ? indexInSorted(entriesOf(merged), entries[at]) : entries[at]);
  const results = resultsOf(expr, list.count, inputAt, domainOf(position).nullable);
  if (!results || !list.overflows) return results && lookUpResults(results, position);
  const onText: (node: Expr) => Expr = memoised((node) =>
    node.kind === 'lookup' && node.table === merged && node.args[0].kind === 'column' ? text : mapArgs(node, onText),
  );
  return withOverflow(results, listed, onText(expr));
}

/** A condition becomes two terms: the first is a lookup alone, and the second sees only the rows that pass it. */
function withOverflow(results: Results, { list, position }: ListedText, rowByRow: Expr): Expr {
  const end = literal(INTEGER, list.count, true);
  const overflows = compare('=', position, end);
  const endingIn = (last: Results['ifNull']) =>
    lookUpResults({ ...results, values: [...results.values, last] }, position);
  if (results.type.kind !== 'boolean') return caseOf([[overflows, rowByRow]], endingIn(results.values[0]));
  const listedOnly = endingIn(0);
  // A range of positions is tested in SIMD, and a 1 at the end would make a table of it.
  const mayPass = listedOnly.kind === 'and' ? or([listedOnly, overflows]) : endingIn(1);
  return and([mayPass, or([compare('<', position, end), rowByRow])]);
}
