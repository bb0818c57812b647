import type { Range } from './range.ts';
import { BLOB_TYPE } from './types/definitions/blob.ts';
import { BOOLEAN_TYPE } from './types/definitions/boolean.ts';
import { DATE_TYPE, TIME_TYPE, TIMESTAMP_TYPE, TIMESTAMPTZ_TYPE } from './types/definitions/datetime.ts';
import { DECIMAL_TYPE } from './types/definitions/decimal.ts';
import { ENUM_TYPE } from './types/definitions/enum.ts';
import { DOUBLE_TYPE, REAL_TYPE } from './types/definitions/floats.ts';
import { BIGINT_TYPE, INTEGER_TYPE, SMALLINT_TYPE, TINYINT_TYPE } from './types/definitions/integers.ts';
import { INTERVAL_TYPE } from './types/definitions/interval.ts';
import { JSON_TYPE, JSONB_TYPE } from './types/definitions/json.ts';
import { LIST_TYPE, MAP_TYPE, STRUCT_TYPE } from './types/definitions/nested.ts';
import { UUID_TYPE } from './types/definitions/uuid.ts';
import { VARCHAR_TYPE } from './types/definitions/varchar.ts';
import type { Family, TypeDefinition, TypeDescription } from './types/description.ts';
import type { SqlType, TypeKind, TypeOfKind } from './types/sql-type.ts';

export type { Family } from './types/description.ts';
export * from './types/nested/shape.ts';
export * from './types/sql-type.ts';

/** The table of types. Code that serves all types asks it, and never looks at a kind. */
export const TYPES: { readonly [Kind in TypeKind]: TypeDefinition<Kind> } = {
  boolean: BOOLEAN_TYPE,
  tinyint: TINYINT_TYPE,
  smallint: SMALLINT_TYPE,
  integer: INTEGER_TYPE,
  bigint: BIGINT_TYPE,
  decimal: DECIMAL_TYPE,
  real: REAL_TYPE,
  double: DOUBLE_TYPE,
  varchar: VARCHAR_TYPE,
  blob: BLOB_TYPE,
  date: DATE_TYPE,
  time: TIME_TYPE,
  timestamp: TIMESTAMP_TYPE,
  timestamptz: TIMESTAMPTZ_TYPE,
  interval: INTERVAL_TYPE,
  uuid: UUID_TYPE,
  json: JSON_TYPE,
  jsonb: JSONB_TYPE,
  enum: ENUM_TYPE,
  list: LIST_TYPE,
  struct: STRUCT_TYPE,
  map: MAP_TYPE,
};

export const isTypeKind = (name: string): name is TypeKind => Object.hasOwn(TYPES, name);

/** The type that a kind and the numbers in parentheses after it declare, if there is one. */
export const declaredType = <Kind extends TypeKind>(kind: Kind, modifiers: readonly number[]): SqlType | undefined =>
  TYPES[kind].declare(kind, modifiers);

const describe = <Kind extends TypeKind>(kind: Kind, type: TypeOfKind<Kind>) =>
  TYPES[kind].describe(type, descriptionOf);

const descriptions = new WeakMap<SqlType, TypeDescription>();

export function descriptionOf(type: SqlType): TypeDescription {
  let description = descriptions.get(type);
  if (!description) {
    description = describe(type.kind, type);
    descriptions.set(type, description);
  }
  return description;
}

export const familyOf = (type: SqlType): Family => descriptionOf(type).physical.family;

/** The integers that stand for values of an exact type. */
export const boundsOf = (type: SqlType): Range => descriptionOf(type).physical.bounds;
