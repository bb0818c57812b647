import { ref } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { isVolatile, mapArgs, memoised } from '../../../expressions/traverse.ts';
import { contains, INT32, sizeOf } from '../../../range.ts';
import { exactScalar } from '../../../scalar.ts';
import { familyOf } from '../../../types.ts';
import { isSparse } from '../codes/number-codes.ts';
import type { ScannedForms } from '../codes/scanned-forms.ts';
import { callsHostMath, decodes, isCostly, isCostlyNode, rowsPerNumber, rowsPerValueOfRange } from './function-cost.ts';
import { lookUpResults, resultsOf } from './result-table.ts';
import { tableBySegment } from './tabulate-by-segment.ts';

/** As many as a merged dictionary may have, so that a function of any coded column can be tabulated. */
const MAX_ENTRIES = 131_072;
/** The one column that an expression reads, if it reads exactly one. */
const soleInput: (expr: Expr) => Column | 'none' | 'several' = memoised((expr) => {
  if (expr.kind === 'column') return expr.column;
  const inputs = [...new Set(expr.args.map(soleInput))].filter((input) => input !== 'none');
  return inputs.length > 1 ? 'several' : (inputs[0] ?? 'none');
});

/**
 * Replaces work on an input with few possible values, such as a dictionary code or a date, by a table of results:
 * `name LIKE '%x%'` is then evaluated once for each dictionary entry, not once for each row. An expression that
 * fails for some value stays as it is, because no row may have that value.
 */
export function tabulate(root: Expr, maxRows: number, forms: ScannedForms): Expr {
  const visit: (expr: Expr) => Expr = memoised((expr) => {
    if (expr.args.length === 0 || (expr.kind === 'lookup' && expr.args[0].kind === 'column')) return expr;
    const input = soleInput(expr);
    const table = typeof input === 'object' && tableFor(expr, input, maxRows, forms);
    return table || overOperand(mapArgs(expr, visit), maxRows);
  });
  return visit(root);
}

/** Tries the segments' own dictionaries, then all the values in the input's range, and then a number's dictionary. */
function tableFor(expr: Expr, input: Column, maxRows: number, forms: ScannedForms): Expr | undefined {
  if (familyOf(input.type) === 'text') return tableBySegment(expr, input, forms);
  const isWork = decodes(expr) || isCostly(expr);
  const overRange = isWork
    ? (tableBySegment(expr, input, forms) ?? tableOver(expr, ref(input), maxEntriesFor(expr, maxRows)))
    : undefined;
  return overRange ?? (isWork || callsHostMath(expr) ? tableOverCodes(expr, input, forms) : undefined);
}

/** The largest table that pays. One over a dictionary of text always does, as the text then stays coded. */
const maxEntriesFor = (expr: Expr, maxRows: number): number =>
  decodes(expr) ? MAX_ENTRIES : maxRows / rowsPerValueOfRange(expr);

/** Tabulates a key that is a function of a coded number, such as `price * 1.2`, if its own values lie far apart. */
export function tabulateKey(key: Expr, forms: ScannedForms): Expr {
  const input = key.kind === 'column' || key.kind === 'lookup' || !isSparse(key) ? 'none' : soleInput(key);
  return (typeof input === 'object' && tableOverCodes(key, input, forms)) || key;
}

/** Evaluates a function of a scanned number once for each entry of its dictionary. */
function tableOverCodes(expr: Expr, input: Column, forms: ScannedForms): Expr | undefined {
  const origin = forms.originOf(input);
  const coded = origin && forms.coded(input);
  if (!origin || coded?.kind !== 'lookup') return undefined;
  const { values } = coded.table;
  if (values.length * rowsPerNumber(expr) > origin.rows() || isVolatile(expr)) return undefined;
  const [code] = coded.args;
  const results = resultsOf(expr, values.length, (at) => values[at], domainOf(code).nullable);
  return results && lookUpResults(results, code);
}

/** A call on one narrow operand, such as the year of the date of a timestamp. */
function overOperand(expr: Expr, maxRows: number): Expr {
  const operands = expr.args.filter((arg) => arg.kind !== 'literal');
  if (!isCostlyNode(expr) || operands.length !== 1 || operands[0].kind === 'column') return expr;
  const [operand] = operands;
  const stand: Column = { name: 'operand', type: operand.type };
  const abstracted = mapArgs(expr, (arg) => (arg === operand ? ref(stand) : arg));
  return tableOver(abstracted, operand, maxEntriesFor(abstracted, maxRows)) ?? expr;
}

/** Evaluates `expr`, whose one column stands for `index`, on every value that `index` can take. */
function tableOver(expr: Expr, index: Expr, maxEntries: number): Expr | undefined {
  const { range, nullable } = domainOf(index);
  const size = Number(sizeOf(range));
  const eligible = familyOf(index.type) === 'exact' && contains(INT32, range) && !isVolatile(expr);
  if (!eligible || size > Math.min(maxEntries, MAX_ENTRIES)) return undefined;
  const first = Number(range.min);
  const results = resultsOf(expr, size, (at) => exactScalar(index.type, first + at), nullable);
  return results && lookUpResults(results, index, first);
}
