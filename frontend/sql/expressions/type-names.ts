import type { TypeName } from 'libpg-query';
import { SinterError } from '../../../ir/errors.ts';
import {
  declaredType,
  listOf,
  mapOf,
  type SqlType,
  structOf,
  TYPE_KINDS,
  TYPES,
  type TypeKind,
} from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { unknownName } from '../names/suggestions.ts';
import { integerIn } from '../syntax/nodes.ts';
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
  /** The type itself, if it is made of others. */
  readonly nested?: SqlType;
}

/** The members of STRUCT(…) and MAP(…). */
type Members = readonly { readonly name: string; readonly typeName: TypeName }[];

/** As in PostgreSQL, the length in `INTEGER[3]` is not held to. */
function nestedType({ arrayBounds, members, ...rest }: TypeName & { members?: Members }): SqlType | undefined {
  if (arrayBounds)
    return arrayBounds.reduce(
      (type: SqlType) => listOf(type),
      typeOf(readType({ ...rest, ...(members && { members }) })),
    );
  if (!members) return undefined;
  const fields = members.map(({ name, typeName }) => ({ name, type: typeOf(readType(typeName)) }));
  const name = builtInName(rest.names);
  if (name === 'union') throw unsupported('the type UNION');
  return name === 'map' ? mapOf(fields[0].type, fields[1].type) : structOf(fields);
}

export function readType(written: TypeName): WrittenType {
  const nested = nestedType(written);
  if (nested) return { kind: nested.kind, modifiers: [], nested };
  const { names, typmods = [], typemod: _, ...rest } = written;
  refuseRest(rest);
  const name = builtInName(names);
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
