import { SinterError } from '../../errors.ts';
import { call, coalesce, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { checkPatternLength, checkTextLength, refuseLongText } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { VARCHAR } from '../../types.ts';
import { rowByRow } from '../row-by-row.ts';
import { joined } from '../text/editing.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';

// A template of `format` or `printf` becomes a concatenation, with a call for each of its specifiers.

/** `(text, width)`: fills with spaces on the left, or for a negative width on the right. */
export const ALIGN = prebuiltOperation({
  set: 'formats',
  name: 'align',
  parameters: ['text', 'i32'],
  result: 'text',
  otherwise: refuseLongText,
});

export const aligned = (text: Expr, width: Expr): Expr =>
  width.kind === 'literal' && width.value === 0 ? text : call(ALIGN, VARCHAR, text, width);

/** What stands between the matches of `specifier`, and what `fill` makes of each. Its group `width` has the least length. */
export function piecesOf<T>(template: string, specifier: RegExp, fill: (match: RegExpExecArray) => T): (string | T)[] {
  checkPatternLength(template);
  const pieces: (string | T)[] = [];
  let [copied, least] = [0, 0];
  for (const match of template.matchAll(specifier)) {
    least += Number(match.groups?.width) || 0;
    checkTextLength(least);
    if (match.index > copied) pieces.push(template.slice(copied, match.index));
    pieces.push(match[0] === '%%' ? '%' : fill(match));
    copied = match.index + match[0].length;
  }
  if (copied < template.length || pieces.length === 0) pieces.push(template.slice(copied));
  return pieces;
}

export const filled = (template: string, specifier: RegExp, fill: (match: RegExpExecArray) => Expr): Expr =>
  joined(piecesOf(template, specifier, fill).map((piece) => (typeof piece === 'string' ? textLiteral(piece) : piece)));

/** A longer template would make too large an expression. */
const MAX_SPECIFIERS = 256;

/** How a function fills its templates. */
interface Filler {
  readonly name: string;
  readonly traits?: Partial<Operation>;
  byConstant(template: string, values: readonly Expr[]): Expr;
  /** It may give NULL for any row. */
  byRow(template: Expr, values: readonly Expr[]): Expr;
}

/**
 * A template that is not constant is taken apart when rows bring it. So is a faulty one, since no row may reach it. The
 * rows that are left NULL then get the formula for their template, which raises any error.
 */
export function byTemplate(
  { name, traits, byConstant, byRow }: Filler,
  operands: readonly Expr[],
  repeatable: (value: Expr) => Expr,
): Expr {
  const build = ([template, ...values]: readonly Expr[]): Expr => {
    const text = constantOf(template)?.value;
    return typeof text === 'string' ? byConstant(text, values) : literal(VARCHAR, null);
  };
  const text = constantOf(operands[0])?.value;
  try {
    if (typeof text === 'string' && text.split('%', MAX_SPECIFIERS).length < MAX_SPECIFIERS)
      return build(/\d\$/.test(text) ? operands.map(repeatable) : operands);
  } catch (error) {
    if (!(error instanceof SinterError)) throw error;
  }
  const [template, ...values] = operands.map(repeatable);
  const rest = rowByRow(name, VARCHAR, [template, ...values], build, { ...traits, seldom: true });
  return coalesce([byRow(template, values), rest]);
}
