import { ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Call, Column, Expr } from '../../expressions/expression.ts';
import { EXACT_ARITHMETIC } from '../../expressions/primitives/exact.ts';
import { CONCAT, LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
import { TO_TEXT } from '../../functions/typing/casts.ts';
import { isInteger } from '../../functions/typing/type-classes.ts';
import { contains, INT32, sizeOf } from '../../range.ts';
import { exactScalar } from '../../scalar.ts';
import { familyOf } from '../../types.ts';
import { asCoded } from './dictionary-predicates.ts';
import { isSparse } from './number-codes.ts';
import { lookUpResults, resultsOf } from './result-table.ts';
import type { ScannedForms } from './scanned-forms.ts';
import { tableBySegment } from './tabulate-by-segment.ts';

/** As many as a merged dictionary may have, so that a function of any coded column can be tabulated. */
const MAX_ENTRIES = 131_072;
/** Filling an entry costs about as much as evaluating this many rows in a pipeline. */
export const ROWS_PER_ENTRY = 8;
/** Or this many, if the expression only cuts and joins text, which compiled code does by itself. */
const QUICK_ROWS_PER_ENTRY = 128;
/** Or this many, if it works on numbers alone. Most such functions are a few instructions in compiled code. */
const NUMBER_ROWS_PER_ENTRY = 64;
/** Or this many, if it compares a text with constants, which a segment's own codes often settle. */
const COMPARED_ROWS_PER_ENTRY = 512;

/** The one column that an expression reads, if it reads exactly one. */
const soleInput: (expr: Expr) => Column | 'none' | 'several' = memoised((expr) => {
  if (expr.kind === 'column') return expr.column;
  const inputs = [...new Set(expr.args.map(soleInput))].filter((input) => input !== 'none');
  return inputs.length > 1 ? 'several' : (inputs[0] ?? 'none');
});

const isCostlyNode = (expr: Expr): boolean =>
  expr.kind === 'call' && !EXACT_ARITHMETIC.has(expr.operation) && familyOf(expr.type) !== 'float';

/** A number comes out of its dictionary with one load, which is no reason for a table. */
const decodesNode = (expr: Expr): boolean =>
  expr.kind === 'lookup' && !(asCoded(expr) && familyOf(expr.type) !== 'text');

const decodes: (expr: Expr) => boolean = memoised((expr) => decodesNode(expr) || expr.args.some(decodes));
const callsHostMath: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && expr.operation.hostMath !== undefined) || expr.args.some(callsHostMath),
);
const handlesText: (expr: Expr) => boolean = memoised(
  (expr) => familyOf(expr.type) === 'text' || expr.args.some(handlesText),
);
const isCostly: (expr: Expr) => boolean = memoised((expr) => isCostlyNode(expr) || expr.args.some(isCostly));

const isQuickCall = ({ operation, args }: Call): boolean =>
  operation === CONCAT ||
  operation === SLICE ||
  operation === LENGTH ||
  (operation === TO_TEXT && isInteger(args[0].type));

const isSlow: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && isCostlyNode(expr) && !isQuickCall(expr)) || expr.args.some(isSlow),
);

/** The largest table that pays. One over a dictionary always does, as the text then stays coded. */
const maxEntriesFor = (expr: Expr, maxRows: number): number =>
  decodes(expr) ? MAX_ENTRIES : maxRows / (isSlow(expr) ? ROWS_PER_ENTRY : QUICK_ROWS_PER_ENTRY);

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

function tableFor(expr: Expr, input: Column, maxRows: number, forms: ScannedForms): Expr | undefined {
  const isWork = decodes(expr) || isCostly(expr);
  const comparesText = (expr.kind === 'compare' || expr.kind === 'in') && familyOf(input.type) === 'text';
  if (comparesText && !isWork) return tableBySegment(expr, input, COMPARED_ROWS_PER_ENTRY, forms);
  const rowsPerEntry = isSlow(expr) ? ROWS_PER_ENTRY : QUICK_ROWS_PER_ENTRY;
  const direct =
    isWork &&
    (tableBySegment(expr, input, rowsPerEntry, forms) ?? tableOver(expr, ref(input), maxEntriesFor(expr, maxRows)));
  if (direct || !(isWork || callsHostMath(expr))) return direct || undefined;
  return tableOverCodes(expr, input, handlesText(expr) ? ROWS_PER_ENTRY : NUMBER_ROWS_PER_ENTRY, forms);
}

/** Tabulates a key that is a function of a coded number, such as `price * 1.2`, if its own values lie far apart. */
export function tabulateKey(key: Expr, forms: ScannedForms): Expr {
  const input = key.kind === 'column' || key.kind === 'lookup' || !isSparse(key) ? 'none' : soleInput(key);
  return (typeof input === 'object' && tableOverCodes(key, input, NUMBER_ROWS_PER_ENTRY, forms)) || key;
}

/** Evaluates a function of a scanned number once for each entry of its dictionary. */
function tableOverCodes(expr: Expr, input: Column, rowsPerEntry: number, forms: ScannedForms): Expr | undefined {
  const origin = forms.originOf(input);
  const coded = origin && forms.coded(input);
  if (!origin || coded?.kind !== 'lookup') return undefined;
  const { values } = coded.table;
  if (values.length * rowsPerEntry > origin.rows() || isVolatile(expr)) return undefined;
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
