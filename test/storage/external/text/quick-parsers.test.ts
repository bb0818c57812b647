import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Scalar } from '../../../../ir/scalar.ts';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  familyOf,
  REAL,
  SMALLINT,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
} from '../../../../ir/types.ts';
import { declaredReadings, guessedReadings } from '../../../../storage/external/text/inference/readings.ts';
import { type QuickParser, quickTexts } from '../../../../storage/external/text/quick-parser.ts';
import { parsedBounds, parsedDoubles, parsedIntegers } from '../../../../storage/external/text/quick-values.ts';
import { stageText, TEXT } from '../../../../storage/kernels/text.ts';
import { decodeText } from '../../../../storage/utf8.ts';
import { SEED } from '../../../property/settings.ts';

/** What a kernel makes of a quoted field, or nothing if it declines. */
function quickly(quick: QuickParser, family: string, field: string | Uint8Array): Scalar | undefined {
  const bytes = Buffer.concat([Buffer.from('"'), Buffer.from(field), Buffer.from('",17')]);
  const text = stageText(bytes);
  text.words.set([1, bytes.length - 4], TEXT.spans / 4);
  text.words[TEXT.quote / 4] = 0x22;
  text.words[TEXT.isUtf8 / 4] = 1;
  if (quick(text, 0, 1) > 0) return undefined;
  if (family === 'float') return parsedDoubles(text, 0, 1)[0];
  if (family === 'text') return decodeText(text.bytes.subarray(text.out, text.out + parsedBounds(text, 0, 1)[1]));
  const words = parsedIntegers(text, 0, 1);
  return BigInt.asIntN(
    128,
    words.reduceRight((sum, word) => (sum << 32n) + BigInt(word >>> 0), 0n),
  );
}

const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const of = fc.constantFrom<string[]>;
const digits = (maxLength: number) => fc.string({ unit: of(...'01234567899'), minLength: 1, maxLength, size: 'max' });
const upTo = (max: number) => fc.nat(max).map((number) => String(number).padStart(2, '0'));
const optional = (part: fc.Arbitrary<string>) => fc.oneof(of(''), part);

const NUMBERS = fc.oneof(
  joined(of('', '-'), digits(41), of('', '', '', 'x', ' ', '.')),
  joined(of('', '-'), digits(17), of('.'), digits(22), optional(joined(of('e', 'E-', 'e+'), digits(2)))),
  fc.double().map(String),
  fc.bigInt(-2n, 2n).chain((near) => of(...[15n, 53n, 63n, 64n].map((bits) => String(near - 2n ** bits)))),
);
const CLOCKS = joined(
  upTo(24),
  of(':'),
  upTo(60),
  optional(joined(of(':'), upTo(60), optional(joined(of('.'), digits(10))))),
);
const ZONES = fc.oneof(of('', 'Z'), joined(of('+', '-'), upTo(16), optional(joined(of('', ':'), upTo(60)))));
const DAYS = joined(of('0001-', '1600-', '1969-', '2024-', '2100-', '9999-'), upTo(13), of('-'), upTo(32));
const INSTANTS = joined(DAYS, optional(joined(of(' ', 'T'), CLOCKS, ZONES)));

const CASES: readonly (readonly [fc.Arbitrary<string>, ...SqlType[]])[] = [
  [NUMBERS, SMALLINT, BIGINT, decimal(38, 0), decimal(38, 9), decimal(15, 2), DOUBLE, REAL],
  [INSTANTS, DATE, TIMESTAMP, TIMESTAMPTZ],
  [CLOCKS, TIME],
  [of('true', 'FALSE', 'True', 'truer', 'fals', 'tru\x05'), BOOLEAN],
];

test.for(CASES.flatMap(([texts, ...types]) => types.map((type) => ({ name: typeName(type), type, texts }))))(
  'the kernels read a $name as its cast does',
  ({ type, texts }) => {
    const guessed = guessedReadings({}).find((reading) => typeName(reading.type) === typeName(type));
    const fields = fc.sample(texts, { seed: SEED, numRuns: 1500 });
    for (const { quick, read } of [declaredReadings(type, {})[0], guessed ?? []].flat()) {
      const taken = fields.flatMap((field) => {
        const value = quick && quickly(quick, familyOf(type), field);
        return value === undefined ? [] : [{ field, value }];
      });
      const spelled = (value: Scalar | undefined) => (Object.is(value, -0) ? '-0' : String(value));
      expect(taken.filter(({ field, value }) => spelled(value) !== spelled(read(field)))).toEqual([]);
      expect(taken.length).toBeGreaterThan(20);
    }
  },
);

test.for([
  [BIGINT, '-8849774239573036044'],
  [decimal(38, 0), '18446744073709551615'],
  [DOUBLE, '0.30000000000000004'],
  [DOUBLE, '6.02214076e+23'],
  [TIMESTAMP, '2400-07-01T01:23:10.123456789'],
  [TIMESTAMPTZ, '2013-07-01 01:23:10-03:30'],
] as const)('the kernels do not decline %j, %s', ([type, field]) => {
  const [{ quick, read }] = declaredReadings(type, {});
  expect(quick && quickly(quick, familyOf(type), field)).toBe(read(field));
});

test('the kernels undo the escapes of JSON and of CSV', () => {
  const [json, csv] = [quickTexts({ escaper: 0x5c, isJson: true }), quickTexts({ escaper: 0x22, isJson: false })];
  const unit = fc.oneof(of(...'"\\/\n\tab é€😀'), fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }));
  for (const text of fc.sample(fc.string({ unit, maxLength: 40, size: 'max' }), { seed: SEED, numRuns: 500 })) {
    const written = JSON.stringify(text).slice(1, -1);
    const ascii = written.replace(/[^ -~]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
    expect([quickly(json, 'text', written), quickly(json, 'text', ascii)]).toEqual([text, text]);
    if (!text.includes('\0')) expect(quickly(csv, 'text', text.replaceAll('"', '""'))).toBe(text);
  }
  for (const bad of ['\\ud83d', '\\ude00', '\\u12g4', '\\u12', '\\x', 'a\tb', Uint8Array.of(0xc3), Uint8Array.of(0xa9)])
    expect(quickly(json, 'text', bad)).toBeUndefined();
});
