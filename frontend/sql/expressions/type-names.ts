import type { TypeName } from 'libpg-query';
import { declaredType, type SqlType, TYPE_KINDS, TYPES, type TypeKind } from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { unknownName } from '../names/suggestions.ts';
import { integerIn } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';

const KINDS = new Map(TYPE_KINDS.flatMap((kind) => [kind, ...TYPES[kind].aliases].map((name) => [name, kind])));

/** A type as it is written: its kind, and the numbers in parentheses. */
export interface WrittenType {
  readonly kind: TypeKind;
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

/** The type that a column with this declaration has. */
export function typeOf({ kind, modifiers }: WrittenType): SqlType {
  const type = declaredType(kind, modifiers);
  if (!type) throw unsupported(`${kind.toUpperCase()}(${modifiers})`);
  return type;
}
