import type { DropStmt, RangeVar } from 'libpg-query';
import { referencesTo } from '../../../ir/constraints.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { rangeIn } from '../names/objects.ts';
import { isTaken, relationName, unknownRelation } from '../names/relations.ts';
import { bodyIf, itemsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { withDependentViews } from './dependent-views.ts';
import { dropEnumNamed } from './enums.ts';
import { dropSequence, dropSequences } from './sequences.ts';
import { type Steps, stepwise } from './steps.ts';
import { dropReferences } from './tables/foreign-keys.ts';
import { dropIndex } from './tables/indexes.ts';

type Dropper = (range: RangeVar, ifExists: boolean, cascades: boolean, context: BindContext) => Steps;

const DROPPERS: Partial<Record<NonNullable<DropStmt['removeType']>, Dropper>> = {
  OBJECT_INDEX: dropIndex,
  OBJECT_SEQUENCE: dropSequence,
  OBJECT_TYPE: dropEnumNamed,
};

export function bindDrop(drop: DropStmt, context: BindContext): Statement {
  const {
    objects = [],
    removeType = 'OBJECT_TABLE',
    behavior,
    missing_ok: ifExists = false,
    concurrent: _,
    ...rest
  } = drop;
  const { catalog, text } = context;
  const [dropper, cascades] = [DROPPERS[removeType], behavior === 'DROP_CASCADE'];
  if (!dropper && removeType !== 'OBJECT_TABLE' && removeType !== 'OBJECT_VIEW') throw unsupported(text.command());
  refuseRest(rest);
  const ranges = objects.map((object) => rangeIn(bodyIf('TypeName', object)?.names ?? itemsOf(object)));
  if (dropper)
    return stepwise(context, function* (context) {
      for (const range of ranges) yield* dropper(range, ifExists, cascades, context);
    });
  const kind = removeType === 'OBJECT_TABLE' ? 'table' : 'view';
  const names = ranges.flatMap((range) => {
    const name = relationName(range, context);
    const relation = catalog[kind](name);
    if (relation) return [relation.name];
    if (isTaken(name, catalog)) throw invalidQuery(`"${name}" is not a ${kind}`);
    if (ifExists) return [];
    throw unknownRelation(name, context, kind);
  });
  return names.length === 0
    ? { kind: 'nothing' }
    : stepwise(context, (context) => dropRelations(names, cascades, context));
}

/** Drops tables and views with the sequences that they own. CASCADE takes other views, and the foreign keys of other tables. */
export function* dropRelations(names: readonly string[], cascades: boolean, context: BindContext): Steps {
  const { catalog } = context;
  const tables = names.flatMap((name) => catalog.table(name) ?? []);
  const references = tables
    .flatMap((table) => referencesTo(table, catalog))
    .filter(({ child }) => !tables.includes(child));
  yield* dropReferences(references, cascades, context);
  yield { kind: 'drop', names: withDependentViews(names, cascades, catalog) };
  yield* dropSequences(
    tables.flatMap(({ columns }) => columns.map(({ sequence }) => sequence)),
    cascades,
    context,
  );
}
