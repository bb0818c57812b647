import { withoutSpace } from '../../../ir/json/cursor.ts';
import { faultPosition } from '../../../ir/json/syntax.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { syntaxError } from './scanner.ts';

/** NaN and Infinity are not JSON, but Python writes them. */
export const WORD = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity)$/;

/** An array or object without its white space, and with its numbers as they were written. */
export function compact(json: string): string {
  if (faultPosition(json, true) >= 0) throw syntaxError(excerpt(json));
  return withoutSpace(json);
}
