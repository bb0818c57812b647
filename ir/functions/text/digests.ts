import { call, exactLiteral, FALSE, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { INT64 } from '../../range.ts';
import { BIGINT, BLOB, familyOf, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { TOTAL } from '../operation.ts';
import { comparable } from '../typing/comparison.ts';

/** `(text, isBlob)`. A blob is held as a text with a character for each byte. */
const digest = (name: string) =>
  prebuiltOperation({ set: 'digests', name, parameters: ['text', 'i32'], result: 'text' }, TOTAL);

export const SHA1 = digest('sha1');
export const SHA256 = digest('sha256');

const digesting = (operation: typeof SHA1): Overload<unknown>[] =>
  [VARCHAR, BLOB].map((type) => ({
    params: [type],
    build: ([value]) => call(operation, VARCHAR, value, type === BLOB ? TRUE : FALSE),
  }));

/** `(value, seed)`, in 63 bits. */
const hashing = <Kind extends 'i128' | 'f64' | 'text'>(kind: Kind) =>
  prebuiltOperation(
    { set: 'digests', name: `hash_${kind}`, parameters: [kind, 'i64'], result: 'i64' },
    { total: true, acceptsNull: true, range: () => ({ min: 0n, max: INT64.max }) },
  );

export const SEEDED_HASHES = { exact: hashing('i128'), float: hashing('f64'), text: hashing('text') };

/** A BIGINT that is never NULL or negative, and the same for equal values. */
export const hashOfValues = (values: readonly Expr[]): Expr =>
  values
    .map(comparable)
    .reduce((seed, value) => call(SEEDED_HASHES[familyOf(value.type)], BIGINT, value, seed), exactLiteral(BIGINT, 0));

export const DIGESTS: readonly ScalarEntry[] = [
  {
    names: ['sha256'],
    description: 'The SHA-256 digest, in hexadecimal.',
    example: ["left(sha256('abc'), 16)", 'ba7816bf8f01cfea'],
    overloads: digesting(SHA256),
  },
  {
    names: ['sha1'],
    description: 'The SHA-1 digest, in hexadecimal.',
    example: ["left(sha1('abc'), 16)", 'a9993e364706816a'],
    overloads: digesting(SHA1),
  },
  {
    names: ['hash'],
    description:
      "A BIGINT from 0 up that equal values of one type share, NULLs included. It is not DuckDB's, and may change between versions.",
    example: ["hash('a', 1) = hash('a', 1)", 'true'],
    overloads: [{ params: ['any'], variadic: true, build: hashOfValues }],
  },
];
