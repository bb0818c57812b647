import type { TypeName } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { SECOND_DIGITS } from '../../../ir/types/definitions/datetime.ts';
import {
  declaredType,
  type EnumType,
  listOf,
  mapOf,
  type SqlType,
  structOf,
  TYPE_KINDS,
  TYPES,
  type TypeKind,
} from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { findEnum, rangeIn } from '../names/objects.ts';
import type { Namespace } from '../names/search-path.ts';
import { unknownName } from '../names/suggestions.ts';
import { bodyIf, integerIn } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';

const KINDS = new Map(TYPE_KINDS.flatMap((kind) => [kind, ...TYPES[kind].aliases].map((name) => [name, kind])));

/** DuckDB's types that Sinter lacks, and those that take their values. */
export const WIDER_TYPES: ReadonlyMap<string, string> = new Map([
  ['utinyint', 'SMALLINT'],
  ['usmallint', 'INTEGER'],
  ['uinteger', 'BIGINT'],
  ['ubigint', 'DECIMAL(20,0)'],
  ['hugeint', 'DECIMAL(38,0)'],
]);

/** A type as it is written: its kind, and the numbers in parentheses. */
export interface WrittenType {
  readonly kind: TypeKind;
  readonly modifiers: readonly number[];
  /** The type itself, if it is made of others or is an enum. */
  readonly nested?: SqlType;
}

/** The members of STRUCT(…) and MAP(…). */
type Members = readonly { readonly name: string; readonly typeName: TypeName }[];

/** As in PostgreSQL, the length in `INTEGER[3]` is not held to. */
function nestedType(
  { arrayBounds, members, ...rest }: TypeName & { members?: Members },
  namespace?: Namespace,
): SqlType | undefined {
  if (arrayBounds)
    return arrayBounds.reduce(
      (type: SqlType) => listOf(type),
      typeOf(readType({ ...rest, ...(members && { members }) }, namespace)),
    );
  if (!members) return undefined;
  const fields = members.map(({ name, typeName }) => ({ name, type: typeOf(readType(typeName, namespace)) }));
  const name = builtInName(rest.names);
  if (name === 'union') throw unsupported('the type UNION');
  return name === 'map' ? mapOf(fields[0].type, fields[1].type) : structOf(fields);
}

/** DuckDB's names for timestamps with fewer digits of a second. */
const COARSE_TIMESTAMPS: ReadonlyMap<string, number> = new Map([
  ['timestamp_s', 0],
  ['timestamp_ms', 3],
]);

export const isBuiltInType = (name: string): boolean =>
  [KINDS, COARSE_TIMESTAMPS].some((names) => names.has(foldName(name)));

export function enumOf(labels: readonly string[]): EnumType {
  const seen = new Set<string>();
  const repeated = labels.find((label) => seen.size === seen.add(label).size);
  if (repeated !== undefined) throw new SinterError('DUPLICATE_NAME', `the label '${repeated}' is given twice`);
  return { kind: 'enum', labels };
}

/** `ENUM('a', 'b')`, or the name of an enum. */
function enumType({ names, typmods }: TypeName, namespace: Namespace | undefined): EnumType | undefined {
  if (isBuiltInType(builtInName(names))) return undefined;
  if (!typmods) return namespace && findEnum(rangeIn(names), namespace);
  if (builtInName(names) !== 'enum') return undefined;
  const labels = typmods.map((node) => bodyIf('A_Const', node)?.sval);
  if (labels.includes(undefined)) throw invalidQuery('the labels of an ENUM must be strings');
  return enumOf(labels.map((label) => label?.sval ?? ''));
}

/** The precision of a time or a timestamp, if that drops any digits. */
export const secondDigitsOf = ({ kind, modifiers: [digits] }: WrittenType): number | undefined =>
  (kind === 'time' || kind === 'timestamp' || kind === 'timestamptz') && digits >= 0 && digits < SECOND_DIGITS
    ? digits
    : undefined;

export function readType(written: TypeName, namespace?: Namespace): WrittenType {
  const nested = nestedType(written, namespace) ?? enumType(written, namespace);
  if (nested) return { kind: nested.kind, modifiers: [], nested };
  const { names, typmods = [], typemod: _, ...rest } = written;
  refuseRest(rest);
  const name = builtInName(names);
  const digits = COARSE_TIMESTAMPS.get(name);
  if (digits !== undefined && typmods.length === 0) return { kind: 'timestamp', modifiers: [digits] };
  const kind = KINDS.get(name);
  if (WIDER_TYPES.has(name))
    throw new SinterError(
      'UNSUPPORTED',
      `the type ${name.toUpperCase()} is not supported; use ${WIDER_TYPES.get(name)}`,
    );
  if (!kind) throw unknownName('UNSUPPORTED', 'type', name, KINDS.keys());
  const modifiers = typmods.flatMap((modifier) => integerIn(modifier) ?? []);
  if (modifiers.length < typmods.length) throw invalidQuery("a type's modifiers must be integers");
  return { kind, modifiers };
}

/** The type that a column with this declaration has. */
export function typeOf({ kind, modifiers, nested }: WrittenType): SqlType {
  const type = nested ?? declaredType(kind, modifiers);
  if (!type) throw unsupported(`${kind.toUpperCase()}(${modifiers})`);
  return type;
}
