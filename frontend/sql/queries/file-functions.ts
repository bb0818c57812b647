import type { Node } from 'libpg-query';
import { indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import type { BindContext } from '../context.ts';
import { dependencyOn, fileReferenceIn } from '../files/reference.ts';
import { itemNameOf } from '../files/referenced-columns.ts';
import { findField, scopeOf } from '../names/scope.ts';
import { placeOf, present } from '../syntax/nodes.ts';
import type { FromItem } from './from-item.ts';
import { asFirstSeen, scanOf } from './tables.ts';

/** The rows of files, if the call is one of the functions that read them. They are named after the first file. */
export function bindFileFunction(node: Node, context: BindContext): FromItem | undefined {
  const reference = fileReferenceIn(node, context);
  if (!reference) return undefined;
  const {
    columns,
    table,
    implicit = [],
    isPartial,
  } = context.text.at(placeOf(node), () => context.contentsOf(reference));
  const { plan, scope } = scanOf(table);
  const loaded = new Map(scope.fields.map((field) => [field.name, field]));
  // Nothing depends on the values of a column that was not loaded.
  const fields = columns.map(({ name, type }) => loaded.get(name) ?? { name, value: nullOf(type) });
  const name = itemNameOf(reference.patterns[0]);
  const dependency = dependencyOn(reference);
  context.dependencies.set(dependency, { name: dependency, columns: columns.map((column) => column.name) });
  // A view takes a column that has gone for NULL, which is wrong if an unopened file has it.
  const seen = isPartial ? context.view?.dependencies.find((each) => each.name === dependency) : undefined;
  const missing = seen?.columns.find((column) => indexOfName(columns, column) < 0);
  if (missing) throw new SinterError('UNDEFINED_COLUMN', `the opened files have no column "${missing}"`);
  const item = asFirstSeen({ plan, scope: scopeOf({ name, fields }) }, dependency, context);
  const nameable = implicit
    .filter((column) => !findField(item.scope.fields, column))
    .map((column) => ({ ...present(loaded.get(column)), isImplicit: true }));
  return { plan, scope: scopeOf({ name, fields: [...item.scope.fields, ...nameable] }) };
}
