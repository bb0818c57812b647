import { and, caseOf, compare, literal, not, or } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Column, Expr, ValueTable } from '../../../expressions/expression.ts';
import { isVolatile, mapArgs, memoised } from '../../../expressions/traverse.ts';
import { indexInSorted } from '../../../scalar.ts';
import { familyOf, INTEGER } from '../../../types.ts';
import { entriesOf } from '../codes/dictionaries.ts';
import type { ListedText, Origin, ScannedForms } from '../codes/scanned-forms.ts';
import { rowsPerText } from './function-cost.ts';
import { lookUpResults, type Results, resultsOf } from './result-table.ts';

/** A merged dictionary of up to this many entries is tabulated in well under a millisecond. */
const SMALL_DICTIONARY = 4096;
/** Beyond that, the entry list serves in its place if it is this many times shorter. */
const MIN_SHORTENING = 4;

/**
 * Tabulates a function of a scanned text by the segments' own dictionaries. The rows of a segment that has none, or one
 * that hardly repeats, are evaluated one by one. This serves where no merged dictionary exists, and where most of its
 * entries come from such segments. In that case a function that gives text keeps to the merged one, to stay coded.
 */
export function tableBySegment(expr: Expr, input: Column, forms: ScannedForms): Expr | undefined {
  const origin = forms.originOf(input);
  if (!origin || !isText(origin) || isVolatile(expr) || (!origin.coded && rowsPerText(expr) === Infinity))
    return undefined;
  const merged = origin.coded ? origin.table.dictionary(origin.index) : undefined;
  const listed = merged ? familyOf(expr.type) !== 'text' && shorterList(merged, input, forms) : forms.listed(input);
  if (!listed || (!merged && listed.list.count * rowsPerText(expr) > origin.rows())) return undefined;

  const { list, position, text } = listed;
  const entries = list.values();
  const inputAt = (at: number) => (merged ? indexInSorted(entriesOf(merged), entries[at]) : entries[at]);
  const results = resultsOf(expr, list.count, inputAt, domainOf(text).nullable);
  if (!results || !list.overflows) return results && lookUpResults(results, position(list.count));
  const onText: (node: Expr) => Expr = memoised((node) =>
    node.kind === 'lookup' && node.table === merged && node.args[0].kind === 'column' ? text : mapArgs(node, onText),
  );
  return withOverflow(results, listed, onText(expr));
}

const isText = ({ table, index }: Origin): boolean => familyOf(table.columns[index].type) === 'text';

function shorterList({ values }: ValueTable, input: Column, forms: ScannedForms): ListedText | undefined {
  const listed = values.length > SMALL_DICTIONARY ? forms.listed(input) : undefined;
  return listed && listed.list.count * MIN_SHORTENING <= values.length ? listed : undefined;
}

const isListed = ({ list, position }: ListedText): Expr =>
  compare('<', position(list.count), literal(INTEGER, list.count, true));

/**
 * A condition becomes two terms. The first is the lookup alone, for which the rows that overflow pose as an entry that
 * passes, so that a range of positions stays one. The second sees only the rows that are left.
 */
function withOverflow(results: Results, listed: ListedText, rowByRow: Expr): Expr {
  const { type, values } = results;
  if (type.kind !== 'boolean')
    return caseOf([[not(isListed(listed)), rowByRow]], lookUpResults(results, listed.position(0)));
  const padded = values.includes(1) ? values : [...values, 1];
  const mayPass = lookUpResults({ ...results, values: padded }, listed.position(padded.indexOf(1)));
  return and([mayPass, or([isListed(listed), rowByRow])]);
}
