import { SinterError } from '../../errors.ts';
import { call, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { checkPatternLength, checkTextLength, refuseLongText } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { VARCHAR } from '../../types.ts';
import { rowByRow } from '../row-by-row.ts';
import { joined } from '../scalar/text-editing.ts';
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

/** Joins what stands between the matches of `specifier` with what `fill` makes of each. Its group `width` has the least length. */
export function filled(template: string, specifier: RegExp, fill: (match: RegExpExecArray) => Expr): Expr {
  checkPatternLength(template);
  const pieces: Expr[] = [];
  let [copied, least] = [0, 0];
  for (const match of template.matchAll(specifier)) {
    least += Number(match.groups?.width) || 0;
    checkTextLength(least);
    if (match.index > copied) pieces.push(textLiteral(template.slice(copied, match.index)));
    pieces.push(match[0] === '%%' ? textLiteral('%') : fill(match));
    copied = match.index + match[0].length;
  }
  if (copied < template.length || pieces.length === 0) pieces.push(textLiteral(template.slice(copied)));
  return joined(pieces);
}

/** A longer template would make too large an expression. */
const MAX_SPECIFIERS = 256;

/** A template that is not constant is taken apart when rows bring it. So is a faulty one, since no row may reach it. */
export function byTemplate(
  name: string,
  operands: readonly Expr[],
  fill: (template: string, values: readonly Expr[]) => Expr,
  repeatable: (value: Expr) => Expr,
  traits: Partial<Operation> = {},
): Expr {
  const build = ([template, ...values]: readonly Expr[]): Expr => {
    const text = constantOf(template)?.value;
    return typeof text === 'string' ? fill(text, values) : literal(VARCHAR, null);
  };
  const text = constantOf(operands[0])?.value;
  try {
    if (typeof text === 'string' && text.split('%', MAX_SPECIFIERS).length < MAX_SPECIFIERS)
      return build(/\d\$/.test(text) ? operands.map(repeatable) : operands);
  } catch (error) {
    if (!(error instanceof SinterError)) throw error;
  }
  return rowByRow(name, VARCHAR, operands, build, traits);
}
