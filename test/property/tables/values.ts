import { quoteText } from '../../../frontend/sql/syntax/spelling.ts';
import type { Choices } from '../choices.ts';

/** A column type, with its values as the text that both COPY and a cast read. */
export interface ValueType {
  readonly sql: string;
  /** Settles on a range or a vocabulary, and then draws from it. */
  domain(choices: Choices): () => string;
  compare(a: string, b: string): number;
}

/** A value as SQL. */
export function literal(type: ValueType, value: string | null): string {
  if (value === null) return `CAST(NULL AS ${type.sql})`;
  if (type === TEXT) return quoteText(value);
  return type === INTEGER || type === BIGINT ? `(${value})` : `CAST(${quoteText(value)} AS ${type.sql})`;
}

/** A number of so many bits. */
export function drawBits(choices: Choices, bits: number): bigint {
  if (bits <= 32) return BigInt(choices.below(2 ** bits));
  return (drawBits(choices, bits - 32) << 32n) | drawBits(choices, 32);
}

/** Draws from a range of some bit width, which may touch the type's ends or straddle zero. Its own ends come often. */
function integersIn(choices: Choices, min: bigint, max: bigint): () => bigint {
  const bits = 1 + choices.below(choices.pick([4, 12, (max - min + 1n).toString(2).length - 1]));
  const span = (1n << BigInt(bits)) - 1n;
  const base = choices.pick([0n, 1n, -span / 2n, 1000n, min, max]);
  const low = base + span > max ? max - span : base < min ? min : base;
  return () => low + (choices.oneIn(50) ? choices.pick([0n, span]) : drawBits(choices, bits));
}

function exactType(sql: string, min: bigint, max: bigint, format: (value: bigint) => string = String): ValueType {
  return {
    sql,
    domain(choices) {
      const draw = integersIn(choices, min, max);
      return () => format(draw());
    },
    compare: byNumber,
  };
}

const byNumber = (a: string, b: string): number => Number(a) - Number(b) || 0;
const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

export const SMALLINT = exactType('SMALLINT', -(2n ** 15n), 2n ** 15n - 1n);
export const INTEGER = exactType('INTEGER', -(2n ** 31n), 2n ** 31n - 1n);
export const BIGINT = exactType('BIGINT', -(2n ** 63n), 2n ** 63n - 1n);

const withCents = (value: bigint): string =>
  String(value).replace(/\d+/, (digits) => digits.padStart(3, '0').replace(/\d\d$/, '.$&'));

export const MONEY = exactType('DECIMAL(18,2)', 1n - 10n ** 18n, 10n ** 18n - 1n, withCents);
export const WIDE = exactType('DECIMAL(30,2)', 1n - 10n ** 30n, 10n ** 30n - 1n, withCents);

export const DATE: ValueType = {
  ...exactType('DATE', -719_162n, 2_932_896n, (days) => new Date(Number(days) * 86_400_000).toISOString().slice(0, 10)),
  compare: byText,
};

/** Whole seconds from the year 1 to 9999. */
export const TIMESTAMP: ValueType = {
  ...exactType('TIMESTAMP', -62_135_596_800n, 253_402_300_799n, (seconds) =>
    new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace('T', ' '),
  ),
  compare: byText,
};

/** Small keys, some of which are the `id` of a row in another table. */
export const KEY: ValueType = {
  ...INTEGER,
  domain(choices) {
    const bound = choices.pick([4, 20, 300, 1100]);
    return () => String(choices.below(bound) - 1);
  },
};

/** Doubles that add up exactly in any order. */
export const QUARTERS = exactType('DOUBLE PRECISION', -(2n ** 20n), 2n ** 20n, (value) => String(Number(value) / 4));

export const REAL: ValueType = { ...QUARTERS, sql: 'REAL' };

const SPECIAL_DOUBLES = [
  '0',
  '-0.0',
  'NaN',
  'Infinity',
  '-Infinity',
  '5e-324',
  '1.7976931348623157e308',
  '-1e300',
  '0.1',
];

export const DOUBLE: ValueType = {
  ...QUARTERS,
  domain(choices) {
    const specials = choices.some(1, 6, () => choices.pick(SPECIAL_DOUBLES));
    const rarity = choices.pick([1, 3, 200]);
    return () => (choices.oneIn(rarity) ? choices.pick(specials) : String((choices.below(20_001) - 10_000) / 7));
  },
};

export const BOOLEAN: ValueType = {
  sql: 'BOOLEAN',
  domain: (choices) => () => choices.pick(['false', 'true']),
  compare: byText,
};

/** UTF-16 puts U+FF5E after the emoji, and UTF-8 before it. */
const ALPHABETS = ['ab', 'abcdefghij', 'aAzZ09 ', `a%_'",|`, 'aé€～😀日'].map((letters) => [...letters]);

export const TEXT: ValueType = {
  sql: 'VARCHAR',
  domain(choices) {
    const alphabet = choices.pick(ALPHABETS);
    const prefix = choices.pick(['', '', 'a prefix of 19 bytes']);
    const longest = choices.pick([1, 3, 9, 40]);
    return () => prefix + choices.some(0, longest, () => choices.pick(alphabet)).join('');
  },
  compare: byText,
};
