import { invalidArgument, SinterError } from '../../errors.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { refuseLongText } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { QUOTED_KEYWORDS } from '../../reserved-words.ts';
import { typeName, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { shown } from '../text/editing.ts';
import { convert } from '../typing/casts.ts';
import { integerLiteral, textLiteral } from '../typing/constants.ts';
import { aligned, byTemplate, filled, piecesOf } from './filled-template.ts';
import { FILLING, filledByRow } from './varying-template.ts';

const QUOTES = { set: 'formats', parameters: ['text'], result: 'text', otherwise: refuseLongText } as const;

export const QUOTE_LITERAL = prebuiltOperation({ ...QUOTES, name: 'quote_literal' }, TOTAL);

let keywords: { constants: Uint8Array } | undefined;

/** Its constants are the keywords, each between spaces. */
export const QUOTE_IDENT = prebuiltOperation(
  {
    ...QUOTES,
    name: 'quote_ident',
    prepare: () => (keywords ??= { constants: new TextEncoder().encode(QUOTED_KEYWORDS) }),
  },
  TOTAL,
);

const NULL_NAME = operation(
  'null_name',
  () => {
    throw invalidArgument('format cannot write NULL as a name');
  },
  { fails: true, seldom: true },
);

const quotedOrNull = (text: Expr): Expr => coalesce([call(QUOTE_LITERAL, VARCHAR, text), textLiteral('NULL')]);

const WRITERS: Readonly<Partial<Record<string, (text: Expr) => Expr>>> = {
  s: (text) => coalesce([text, textLiteral('')]),
  L: quotedOrNull,
  I: (text) => coalesce([call(QUOTE_IDENT, VARCHAR, text), call(NULL_NAME, VARCHAR)]),
};

const SPECIFIER = /%(?:%|(?:(\d+)\$)?(-?)(?<width>\d*)(.?))/gs;

function formatted(template: string, values: readonly Expr[]): Expr {
  let next = 0;
  return filled(template, SPECIFIER, ([whole, position, sign, width, kind]) => {
    const write = WRITERS[kind];
    if (!write) throw new SinterError('UNSUPPORTED', `format does not support ${whole}: use %s, %L, %I or %%`);
    next = position ? Number(position) : next + 1;
    if (next < 1 || next > values.length) throw invalidArgument(`format has no argument ${next}`);
    return aligned(write(values[next - 1]), integerLiteral(Number(`${sign}0${width}`)));
  });
}

/** Each value is at hand in all three spellings. */
function formattedByRow(template: Expr, values: readonly Expr[]): Expr {
  const fields = values.flatMap((text) => [
    coalesce([text, textLiteral('')]),
    quotedOrNull(text),
    call(QUOTE_IDENT, VARCHAR, text),
  ]);
  return filledByRow(template, fields, (text) => {
    let next = 0;
    return piecesOf(text, SPECIFIER, ([, position, sign, width, kind]) => {
      const spelling = ['s', 'L', 'I'].indexOf(kind);
      next = position ? Number(position) : next + 1;
      if (spelling < 0 || next < 1 || next > values.length) return undefined;
      return { kind: FILLING.text, field: 3 * (next - 1) + spelling, width: Number(`${sign}0${width}`) };
    });
  });
}

const FORMAT = { name: 'format', traits: { acceptsNull: true }, byConstant: formatted, byRow: formattedByRow };

export const QUOTING: readonly ScalarEntry[] = [
  {
    names: ['format'],
    description:
      'Puts values in place of `%s`, or quoted in place of `%L`, or as names in place of `%I`. `%2$s` picks a value, and `%-8s` pads it.',
    example: ["format('%s is %3s%%', 'share', 42)", 'share is  42%'],
    overloads: [
      {
        params: [VARCHAR, 'any'],
        required: 1,
        variadic: true,
        build: (args, { repeatable }) => byTemplate(FORMAT, args.map(shown), repeatable),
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
    names: ['quote_nullable'],
    description: 'As `quote_literal`, but for NULL the text `NULL`.',
    example: ['quote_nullable(4.5)', "'4.5'"],
    overloads: [{ params: ['any'], build: ([value]) => quotedOrNull(convert(value, VARCHAR)) }],
    replaceable: true,
  },
  {
    names: ['quote_ident'],
    description: 'A text as an SQL name, in double quotes if it needs them.',
    example: ["quote_ident('order')", '"order"'],
    overloads: [direct([VARCHAR], VARCHAR, QUOTE_IDENT)],
    replaceable: true,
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
