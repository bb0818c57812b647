import type { Call, Expr, Operation } from '../../../expressions/expression.ts';
import { ADD_STRINGS } from '../../../expressions/javascript/strings.ts';
import { EXACT_ARITHMETIC } from '../../../expressions/primitives/exact.ts';
import { HASHES } from '../../../expressions/primitives/hash.ts';
import { CONCAT, LENGTH, OCTET_LENGTH, SLICE } from '../../../expressions/primitives/text.ts';
import { memoised } from '../../../expressions/traverse.ts';
import { TO_TEXT } from '../../../functions/typing/casts.ts';
import { isInteger } from '../../../functions/typing/type-classes.ts';
import { batchedFunctionOf } from '../../../prebuilt/function.ts';
import { familyOf } from '../../../types.ts';

// When a table of results pays: how many rows of a pipeline take as long as filling one entry does.

/** For a function that compiled code calls in JavaScript. */
export const ROWS_PER_ENTRY = 8;
/** For one that searches or maps a text, which compiled code does by itself in some tens of nanoseconds. */
const SEARCHED_ROWS_PER_ENTRY = 32;
/** For one of numbers alone, which is mostly a few instructions. */
const NUMBER_ROWS_PER_ENTRY = 64;
/** For one that only cuts and joins text. */
const QUICK_ROWS_PER_ENTRY = 128;
/** For a comparison of a text with constants, which a segment's own codes often settle. */
const COMPARED_ROWS_PER_ENTRY = 512;

/** Whether an expression has a node that passes a test. */
function having(test: (node: Expr) => boolean): (expr: Expr) => boolean {
  const has: (expr: Expr) => boolean = memoised((expr) => test(expr) || expr.args.some(has));
  return has;
}

const isArithmetic = (operation: Operation): boolean =>
  EXACT_ARITHMETIC.has(operation) || operation === HASHES.exact || operation === HASHES.float;

export const isCostlyNode = (expr: Expr): boolean =>
  expr.kind === 'call' && !isArithmetic(expr.operation) && familyOf(expr.type) !== 'float';

export const isCostly = having(isCostlyNode);

/** A number comes out of its dictionary with one load, which is no reason for a table. */
export const decodes = having(
  (expr) => expr.kind === 'lookup' && (!expr.table.isDictionary || familyOf(expr.type) === 'text'),
);

export const callsHostMath = having((expr) => expr.kind === 'call' && expr.operation.hostMath !== undefined);

const QUICK = new Set<Operation>([CONCAT, ADD_STRINGS, SLICE, LENGTH, OCTET_LENGTH, HASHES.text]);

const isQuickCall = ({ operation, args }: Call): boolean =>
  QUICK.has(operation) || (operation === TO_TEXT && isInteger(args[0].type));

const isSlowNode = (expr: Expr): expr is Call => expr.kind === 'call' && isCostlyNode(expr) && !isQuickCall(expr);
const isSlow = having(isSlowNode);
const isSlowerThanSearch = having((expr) => isSlowNode(expr) && !batchedFunctionOf(expr));
const handlesText = having((expr) => familyOf(expr.type) === 'text');

/** For a table over all the integers in a range. */
export const rowsPerValueOfRange = (expr: Expr): number => (isSlow(expr) ? ROWS_PER_ENTRY : QUICK_ROWS_PER_ENTRY);

/** For a table over a dictionary of numbers. */
export const rowsPerNumber = (expr: Expr): number => (handlesText(expr) ? ROWS_PER_ENTRY : NUMBER_ROWS_PER_ENTRY);

/** For a table over dictionaries of text. It never pays for an expression that does no work on the text. */
export function rowsPerText(expr: Expr): number {
  if (isSlow(expr)) return isSlowerThanSearch(expr) ? ROWS_PER_ENTRY : SEARCHED_ROWS_PER_ENTRY;
  if (isCostly(expr)) return QUICK_ROWS_PER_ENTRY;
  return expr.kind === 'compare' || expr.kind === 'in' ? COMPARED_ROWS_PER_ENTRY : Infinity;
}
