import type { Node } from 'libpg-query';
import { uncompressedName } from '../../../ir/files.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import type { BindContext } from '../context.ts';
import { dependencyOn, fileReferenceIn } from '../files/reference.ts';
import { scopeOf } from '../names/scope.ts';
import { placeOf } from '../syntax/nodes.ts';
import type { FromItem } from './from-item.ts';
import { asFirstSeen, scanOf } from './tables.ts';

/** The rows of files, if the call is one of the functions that read them. They are named after the first file. */
export function bindFileFunction(node: Node, context: BindContext): FromItem | undefined {
  const reference = fileReferenceIn(node, context);
  if (!reference) return undefined;
  const { columns, table } = context.text.at(placeOf(node), () => context.contentsOf(reference));
  const { plan, scope } = scanOf(table);
  const loaded = new Map(scope.fields.map((field) => [field.name, field]));
  // Nothing depends on the values of a column that was not loaded.
  const fields = columns.map(({ name, type }) => loaded.get(name) ?? { name, value: nullOf(type) });
  const name = uncompressedName(reference.patterns[0]).replace(/^.*[\\/]|\.\w+$/g, '');
  const dependency = dependencyOn(reference);
  context.dependencies.set(dependency, { name: dependency, columns: columns.map((column) => column.name) });
  return asFirstSeen({ plan, scope: scopeOf({ name, fields }) }, dependency, context);
}
