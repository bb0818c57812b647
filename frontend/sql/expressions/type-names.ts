import type { TypeName } from 'libpg-query';
import { DEFAULT_DECIMAL } from '../../../ir/functions/typing/type-classes.ts';
import { decimal, MAX_DECIMAL_DIGITS, type SqlType } from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { unknownName } from '../names/suggestions.ts';
import { integerIn } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';

/** The parser has already turned SQL's spellings, such as DOUBLE PRECISION, into PostgreSQL's own. */
const SPELLINGS: Readonly<Record<SqlType['kind'], readonly string[]>> = {
  boolean: ['bool'],
  tinyint: ['int1'],
  smallint: ['int2'],
  integer: ['int4'],
  bigint: ['int8'],
  decimal: ['numeric'],
  real: ['float4'],
  double: ['float8'],
  varchar: ['text', 'bpchar', 'string'],
  blob: ['bytea'],
  date: [],
  time: [],
  timestamp: ['datetime'],
  timestamptz: [],
  interval: [],
};

const KINDS = new Map(
  Object.entries(SPELLINGS).flatMap(([kind, others]) =>
    [kind, ...others].map((name) => [name, kind as SqlType['kind']]),
  ),
);

/** A type as it is written: its kind, and the numbers in parentheses. */
export interface WrittenType {
  readonly kind: SqlType['kind'];
  readonly modifiers: readonly number[];
}

export function readType({ names, typmods = [], typemod: _, ...rest }: TypeName): WrittenType {
  refuseRest(rest);
  const name = builtInName(names);
  const kind = KINDS.get(name);
  if (!kind) throw unknownName('UNSUPPORTED', 'type', name, KINDS.keys());
  const modifiers = typmods.flatMap((modifier) => integerIn(modifier) ?? []);
  if (modifiers.length < typmods.length) throw invalidQuery("a type's modifiers must be integers");
  return { kind, modifiers };
}

/** Times are held to this many digits of a second. */
export const SECOND_DIGITS = 6;

export const isTime = (kind: SqlType['kind']): kind is 'time' | 'timestamp' | 'timestamptz' => kind.startsWith('time');

/** The type that a column with this declaration has. */
export function typeOf({ kind, modifiers }: WrittenType): SqlType {
  const [size, scale = 0] = modifiers;
  if (modifiers.length === 0) return kind === 'decimal' ? DEFAULT_DECIMAL : { kind };
  if (kind === 'decimal' && modifiers.length <= 2) {
    if (size >= 1 && size <= MAX_DECIMAL_DIGITS && scale >= 0 && scale <= size) return decimal(size, scale);
    throw invalidQuery(`a DECIMAL has 1 to ${MAX_DECIMAL_DIGITS} digits, of which none to all follow the point`);
  }
  if (kind === 'varchar' && modifiers.length === 1 && size >= 1) return { kind, length: size };
  if (isTime(kind) && size >= SECOND_DIGITS) return { kind };
  throw unsupported(kind === 'interval' ? 'an INTERVAL column with fields' : `${kind.toUpperCase()}(${modifiers})`);
}
