import { countCharacters } from '../../characters.ts';
import { invalidArgument, SinterError } from '../../errors.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { byChunks, checkPatternLength, checkTextLength, MAX_PARSED_LENGTH } from '../../long-text.ts';
import { typeName, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';
import { joined, shown } from './text-editing.ts';

const escaped = (text: string): string => text.replace(/['\\]/g, '$&$&');

const quoteLiteral = (text: string): string => `${text.includes('\\') ? 'E' : ''}'${byChunks(text, escaped)}'`;

const SPECIFIER = /%(?:%|(?:(\d+)\$)?(-?)(\d*)(.?))/gs;

function format(template: string | null, ...values: (string | null)[]): string | null {
  if (template === null) return null;
  checkPatternLength(template);
  let [next, filled] = [0, 0];
  const fill = (
    whole: string,
    position: string | undefined,
    leftAligned: string,
    width: string,
    kind: string,
  ): string => {
    if (whole === '%%') return '%';
    if (kind !== 's' && kind !== 'L')
      throw new SinterError('UNSUPPORTED', `format does not support ${whole}: use %s, %L or %%`);
    next = position ? Number(position) : next + 1;
    const value = values[next - 1];
    if (value === undefined) throw invalidArgument(`format has no argument ${next}`);
    const text = kind === 's' ? (value ?? '') : value === null ? 'NULL' : quoteLiteral(value);
    filled += Math.max(Number(width), text.length);
    checkTextLength(filled);
    const padding = ' '.repeat(Math.max(0, Number(width) - countCharacters(text)));
    return leftAligned ? text + padding : padding + text;
  };
  return template.replace(SPECIFIER, fill);
}

const FORMAT = operation('format', format, { acceptsNull: true });
const QUOTE_LITERAL = operation('quote_literal', quoteLiteral, TOTAL);

/** A constant template that only has a plain `%s` for each value is their concatenation. */
function formatted([template, ...values]: readonly Expr[]): Expr {
  const text = constantOf(template)?.value;
  const parts = typeof text === 'string' && text.length <= MAX_PARSED_LENGTH ? text.split('%s') : [];
  if (parts.length !== values.length + 1 || parts.some((part) => part.includes('%')))
    return call(FORMAT, VARCHAR, template, ...values);
  const filled = values.flatMap((value, at) => [coalesce([value, textLiteral('')]), textLiteral(parts[at + 1])]);
  return joined([textLiteral(parts[0]), ...filled]);
}

export const QUOTING: readonly ScalarEntry[] = [
  {
    names: ['format'],
    description: 'Puts values in place of `%s`, or quoted in place of `%L`. `%2$s` picks a value, and `%-8s` pads it.',
    example: ["format('%s is %3s%%', 'share', 42)", 'share is  42%'],
    overloads: [
      {
        params: [VARCHAR, 'any'],
        required: 1,
        variadic: true,
        build: (args) => formatted(args.map(shown)),
      },
    ],
  },
  {
    names: ['quote_literal'],
    description: 'A value as a quoted SQL constant.',
    example: ["quote_literal('it''s')", "'it''s'"],
    overloads: [{ params: ['any'], build: ([value]) => call(QUOTE_LITERAL, VARCHAR, convert(value, VARCHAR)) }],
  },
  {
    names: ['typeof'],
    description: "The name of a value's type.",
    example: ['typeof(1.5 * 2)', 'DECIMAL(12,1)'],
    overloads: [
      {
        params: ['any'],
        build([value], context) {
          context.onTypeRead?.();
          return textLiteral(typeName(value.type));
        },
      },
    ],
  },
];
