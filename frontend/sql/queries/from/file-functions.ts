import type { Node } from 'libpg-query';
import { indexOfName } from '../../../../ir/catalog.ts';
import { SinterError } from '../../../../ir/errors.ts';
import { ref } from '../../../../ir/expressions/build.ts';
import { nullOf } from '../../../../ir/functions/typing/constants.ts';
import { unspelled } from '../../../../ir/functions/typing/shaped-text.ts';
import { compute } from '../../../../ir/plans/build.ts';
import type { Definition, Plan } from '../../../../ir/plans/plan.ts';
import type { BindContext } from '../../context.ts';
import { dependencyOn, fileReferenceIn } from '../../files/reference.ts';
import { itemNameOf } from '../../files/referenced-columns.ts';
import { findField, type ScopeField, scopeOf } from '../../names/scope.ts';
import { placeOf, present } from '../../syntax/nodes.ts';
import type { FromItem } from './from-item.ts';
import { asFirstSeen, scanOf } from './tables.ts';

/** Makes each column of JSON whose shape is known a list, a struct or a map. */
function withNestedTypes(scan: Plan, read: readonly ScopeField[]): { plan: Plan; fields: ScopeField[] } {
  const definitions: Definition[] = [];
  const fields = read.map(({ name, value }) => {
    const expr = unspelled(value);
    if (expr === value) return { name, value };
    const column = { name, type: expr.type };
    definitions.push({ column, expr });
    return { name, value: ref(column) };
  });
  return { plan: compute(scan, definitions), fields };
}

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
  const { plan: scan, scope } = scanOf(table);
  const loaded = new Map(scope.fields.map((field) => [field.name, field]));
  // Nothing depends on the values of a column that was not loaded.
  const read = columns.map(({ name, type }) => loaded.get(name) ?? { name, value: nullOf(type) });
  const { plan, fields } =
    (reference.options.nested ?? context.nestedValues) ? withNestedTypes(scan, read) : { plan: scan, fields: read };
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
