import type { Node, RangeVar } from 'libpg-query';
import { invalidArgument } from '../../../ir/errors.ts';
import { bareName, DEFAULT_SCHEMA, schemaOf } from '../../../ir/qualified-names.ts';
import type { Sequence } from '../../../ir/sequences.ts';
import { stringsOf } from '../syntax/nodes.ts';
import { spellName } from '../syntax/spelling.ts';
import { nameOf, tokensOf } from '../syntax/tokens.ts';
import { partsOf, type RelationNames, relationName } from './relations.ts';
import { locate, type Namespace } from './search-path.ts';
import { unknownName } from './suggestions.ts';

// The names of sequences and enums.

function rangeOf(parts: readonly string[]): RangeVar {
  const [relname, schemaname, catalogname] = parts.toReversed();
  return { relname, schemaname, catalogname };
}

/** A name such as `public.mood`, which the parser gives as a list. */
export const rangeIn = (path: readonly Node[] | undefined): RangeVar => rangeOf(stringsOf(path));

/** A name that is given as text, as in `nextval('public."Ids"')`. */
export function rangeSpelled(text: string): RangeVar {
  const tokens = [...tokensOf(text)];
  const parts = tokens.flatMap((token, i) => (i % 2 === 0 && nameOf(token)) || []);
  if (tokens.length === 2 * parts.length - 1 && tokens.every((token, i) => i % 2 === 0 || token.text === '.'))
    return rangeOf(parts);
  throw invalidArgument(`'${text}' is not a name`);
}

export function sequenceNamed(range: RangeVar, context: RelationNames): Sequence {
  const name = relationName(range, context);
  const sequence = context.catalog.sequence(name);
  if (sequence) return sequence;
  const others = context.catalog.sequences().map((other) => other.name);
  throw unknownName('UNDEFINED_TABLE', 'sequence', name, others);
}

/** The enum that a name means, in any database. */
export function findEnum(range: RangeVar, namespace: Namespace) {
  const { catalog, name } = locate(partsOf(range), namespace, (catalog, name) => catalog.enum(name));
  return catalog.enum(name);
}

/** A qualified name as SQL, with the default schema only if that is asked for. */
export const spelledName = (name: string, { isFull = false } = {}): string =>
  [...(isFull || schemaOf(name) !== DEFAULT_SCHEMA ? [schemaOf(name)] : []), bareName(name)].map(spellName).join('.');

/** An expression that the catalog keeps must mean the same under any search path. It sees all schemas, the default one first. */
export const forStoredText = <Context extends Namespace>(context: Context): Context => ({
  ...context,
  searchPath: { database: context.catalog.database, schemas: context.catalog.schemas() },
});
