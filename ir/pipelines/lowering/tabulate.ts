import { SinterError } from '../../errors.ts';
import { caseOf, isNull, literal, lookup, ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Call, Column, Expr, ValueTable } from '../../expressions/expression.ts';
import { EXACT_ARITHMETIC } from '../../expressions/primitives/exact.ts';
import { CONCAT, LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
import { TO_TEXT } from '../../functions/typing/casts.ts';
import { isInteger } from '../../functions/typing/type-classes.ts';
import { contains, INT32, sizeOf } from '../../range.ts';
import { exactScalar, type Scalar } from '../../scalar.ts';
import { familyOf, INTEGER } from '../../types.ts';
import { asRangeTest, dictionaryOf } from './dictionary-predicates.ts';

/** As many as a merged dictionary may have, so that a function of any coded column can be tabulated. */
const MAX_ENTRIES = 131_072;
/** A function such as `repeat` can make each entry long, so the texts of one table are bounded together. */
const MAX_CHARACTERS = 2 ** 26;
/** Filling an entry costs about as much as evaluating this many rows in a pipeline. */
export const ROWS_PER_ENTRY = 8;
/** Or this many, if the expression only cuts and joins text, which compiled code does by itself. */
const QUICK_ROWS_PER_ENTRY = 128;

/** The one column that an expression reads, if it reads exactly one. */
const soleInput: (expr: Expr) => Expr | 'none' | 'several' = memoised((expr) => {
  if (expr.kind === 'column') return expr;
  const inputs = [...new Set(expr.args.map(soleInput))].filter((input) => input !== 'none');
  return inputs.length > 1 ? 'several' : (inputs[0] ?? 'none');
});

const isCostlyNode = (expr: Expr): boolean =>
  expr.kind === 'call' && !EXACT_ARITHMETIC.has(expr.operation) && familyOf(expr.type) !== 'float';

const decodes: (expr: Expr) => boolean = memoised((expr) => expr.kind === 'lookup' || expr.args.some(decodes));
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
export function tabulate(root: Expr, maxRows: number): Expr {
  const visit: (expr: Expr) => Expr = memoised((expr) => {
    if (expr.args.length === 0 || (expr.kind === 'lookup' && expr.args[0].kind === 'column')) return expr;
    const input = soleInput(expr);
    const worthwhile = typeof input === 'object' && (decodes(expr) || isCostly(expr));
    const table = worthwhile && tableOver(expr, input, maxEntriesFor(expr, maxRows));
    return table || overOperand(mapArgs(expr, visit), maxRows);
  });
  return visit(root);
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
  let input: Scalar = null;
  const read = () => input;
  try {
    const ifNull = nullable ? evaluate(expr, read) : null;
    const values: Scalar[] = [];
    for (let at = 0, characters = 0; at < size; at++) {
      input = exactScalar(index.type, first + at);
      const value = evaluate(expr, read);
      if (typeof value === 'string') characters += value.length;
      if (characters > MAX_CHARACTERS) return undefined;
      values.push(value);
    }
    return tableLookup({ type: expr.type, first, values, isDictionary: false }, index, ifNull);
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

function tableLookup(table: ValueTable, index: Expr, ifNull: Scalar): Expr {
  const { type, values } = table;
  if (familyOf(type) === 'text') {
    const dictionary = dictionaryOf(type, [...values, ifNull]);
    if (dictionary.values.length === 0) return literal(type, null);
    const codes = new Map(dictionary.values.map((entry, code) => [entry, code]));
    const code = (value: Scalar) => codes.get(value) ?? null;
    return lookup(dictionary, tableLookup({ ...table, type: INTEGER, values: values.map(code) }, index, code(ifNull)));
  }
  const result = (type.kind === 'boolean' && asRangeTest(table, index)) || lookup(table, index);
  return ifNull === null ? result : caseOf([[isNull(index), literal(type, ifNull)]], result);
}
