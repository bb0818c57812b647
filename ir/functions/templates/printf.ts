import { invalidArgument } from '../../errors.ts';
import { call, isNull, not, onlyIf, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ABS, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { SLICE } from '../../expressions/primitives/text.ts';
import { refuseLongText } from '../../long-text.ts';
import { NUMERAL_BYTES } from '../../prebuilt/abi.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { INTEGER, type SqlType, typeName, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { IN_BASE } from '../text/byte-codes.ts';
import { CHR } from '../text/codes.ts';
import { UPPER } from '../text/letter-case.ts';
import { cast, convert } from '../typing/casts.ts';
import { integerLiteral } from '../typing/constants.ts';
import { isFloat, isInteger, isNumber } from '../typing/type-classes.ts';
import { aligned, byTemplate, filled, piecesOf } from './filled-template.ts';
import { FILLING, filledByRow, type Placeholder } from './varying-template.ts';

const SPECIFIER = /%(?:(\d+)\$)?([-+ #0,'_]*)(?<width>\*|\d*)(?:\.(\*|\d*))?[hlLzjt]*(.?)/gs;

const BASES: Readonly<Partial<Record<string, number>>> = { d: 10, i: 10, u: 10, x: 16, o: 8, b: 2 };

export const MAX_PRECISION = 1000;

/** The bytes of a style: the letter, the sign of a positive number, the separator of thousands, and the flags. */
export const STYLE = { letter: 0, sign: 8, separator: 16, hasZeros: 24, isAlternative: 25 } as const;

const WORKING_MEMORY: Preparation = { scratchBytes: NUMERAL_BYTES };

/** `(number, style, width, precision)`. A negative width aligns to the left, and a negative precision is none. */
const printing = <Kind extends 'text' | 'f64'>(name: string, kind: Kind) =>
  prebuiltOperation(
    {
      set: 'formats',
      name,
      parameters: [kind, 'i32', 'i32', 'i32'],
      result: 'text',
      prepare: () => WORKING_MEMORY,
      otherwise([, , , precision]) {
        if (Number(precision) > MAX_PRECISION) throw invalidArgument(`printf writes at most ${MAX_PRECISION} digits`);
        return refuseLongText();
      },
    },
    { name: 'printf' },
  );

export const PRINT_NUMERAL = printing('print_numeral', 'text');
export const PRINT_FLOAT = printing('print_float', 'f64');

function styleOf(kind: string, flags: string): number {
  const first = (characters: string) => ([...characters].find((each) => flags.includes(each)) ?? '\0').charCodeAt(0);
  return (
    ((BASES[kind] === 10 ? 'd' : kind).charCodeAt(0) << STYLE.letter) |
    (first('+ ') << STYLE.sign) |
    (first(",'_") << STYLE.separator) |
    (Number(flags.includes('0')) << STYLE.hasZeros) |
    (Number(flags.includes('#')) << STYLE.isAlternative)
  );
}

const isWholeNumber = (type: SqlType): boolean => isInteger(type) || type.kind === 'boolean';

const canPrint = (kind: string, type: SqlType): boolean =>
  BASES[kind] ? isWholeNumber(type) : /[efg]/.test(kind) && isNumber(type);

function converted(value: Expr, letter: string, flags: string, width: Expr, precision?: Expr): Expr {
  const [kind, { type }] = [letter.toLowerCase(), value];
  const base = BASES[kind];
  if (kind === 's' || (letter === 'd' && isInteger(type) && /^-?$/.test(flags) && !precision)) {
    const text = convert(value, VARCHAR);
    return aligned(precision ? call(SLICE, VARCHAR, text, integerLiteral(0), precision) : text, width);
  }
  if (kind === 'c' && isWholeNumber(type)) return aligned(call(CHR, VARCHAR, cast(value, INTEGER)), width);
  if (!canPrint(kind, type)) throw invalidArgument(`printf cannot write a ${typeName(type)} as %${letter}`);
  const number = type.kind === 'boolean' ? cast(value, INTEGER) : value;
  const manner = [integerLiteral(styleOf(kind, flags)), width, precision ?? integerLiteral(-1)];
  const numeral = () =>
    base && base !== 10 ? call(IN_BASE, VARCHAR, number, integerLiteral(base)) : convert(number, VARCHAR);
  const text = isFloat(type)
    ? call(PRINT_FLOAT, VARCHAR, number, ...manner)
    : call(PRINT_NUMERAL, VARCHAR, numeral(), ...manner);
  return letter === kind ? text : call(UPPER, VARCHAR, text);
}

function printed(template: string, values: readonly Expr[]): Expr {
  const unused = new Set(values);
  let next = 0;
  const take = (at = ++next): Expr => {
    if (at < 1 || at > values.length) throw invalidArgument(`printf has no argument ${at}`);
    unused.delete(values[at - 1]);
    return values[at - 1];
  };
  const count = (text: string, sign = 1): Expr => {
    if (text !== '*') return integerLiteral(sign * Math.min(Number(text), 2 ** 31 - 1));
    const given = cast(take(), INTEGER);
    return sign > 0 ? given : call(SUBTRACT, INTEGER, integerLiteral(0), call(ABS, INTEGER, given));
  };
  const text = filled(template, SPECIFIER, ([, position, flags, width, precision, letter]) => {
    const counts = [
      count(width, flags.includes('-') ? -1 : 1),
      precision === undefined ? undefined : count(precision),
    ] as const;
    return converted(position ? take(Number(position)) : take(), letter, flags, ...counts);
  });
  return unused.size > 0 ? onlyIf(not(or([...unused].map(isNull))), text) : text;
}

/** Nothing for `%c`, a count that is an argument, or a fault. */
function placeholderOf(
  [, , flags, width, precision, letter]: RegExpExecArray,
  field: number,
  type: SqlType,
): Placeholder | undefined {
  const kind = letter.toLowerCase();
  const counts = {
    width: Number(width) * (flags.includes('-') ? -1 : 1),
    precision: Math.min(Number(precision ?? -1), 2 ** 31 - 1),
  };
  if (Number.isNaN(counts.width + counts.precision)) return undefined;
  if (kind === 's') return { kind: FILLING.text, field, ...counts };
  if (!canPrint(kind, type) || counts.precision > MAX_PRECISION) return undefined;
  const base = BASES[kind] ?? 10;
  const form = isFloat(type) ? 'float' : base === 10 && type.kind !== 'boolean' ? 'numeral' : 'integer';
  return {
    kind: FILLING[form],
    field,
    ...counts,
    style: styleOf(kind, flags),
    base,
    inCapitals: Number(letter !== kind),
  };
}

/** Each value is at hand as a text, and a float or an integer also as itself. */
function printedByRow(template: Expr, values: readonly Expr[]): Expr {
  const fields = values.flatMap((value) => [
    convert(value, VARCHAR),
    isFloat(value.type) || isWholeNumber(value.type) ? value : integerLiteral(0),
  ]);
  const text = filledByRow(template, fields, (given) => {
    let next = 0;
    return piecesOf(given, SPECIFIER, (match) => {
      const at = (match[1] ? Number(match[1]) : ++next) - 1;
      return values[at] && placeholderOf(match, 2 * at, values[at].type);
    });
  });
  return values.length > 0 ? onlyIf(not(or(values.map(isNull))), text) : text;
}

const PRINTF = { name: 'printf', byConstant: printed, byRow: printedByRow };

export const PRINTING: readonly ScalarEntry[] = [
  {
    names: ['printf'],
    description:
      'Puts values in place of `%s`, `%d`, `%f`, `%e`, `%g`, `%x`, `%o`, `%b` and `%c`, with flags, widths and precisions as in C. The flag `,` separates thousands.',
    example: ["printf('%s: %,d (%05.1f%%)', 'late', 12345, 7.31)", 'late: 12,345 (007.3%)'],
    overloads: [
      {
        params: [VARCHAR, 'any'],
        required: 1,
        variadic: true,
        build: (args, { repeatable }) => byTemplate(PRINTF, args, repeatable),
      },
    ],
  },
];
