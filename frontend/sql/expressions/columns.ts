import type { ColumnRef, Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isJson } from '../../../ir/functions/json/values.ts';
import { hasMembers, memberOf, withoutMembers } from '../../../ir/functions/nested/accessors.ts';
import { structValue } from '../../../ir/functions/nested/build.ts';
import { shapeOf } from '../../../ir/functions/typing/shaped-text.ts';
import { isNested } from '../../../ir/types.ts';
import type { EnclosingClause } from '../context.ts';
import {
  ambiguousColumn,
  explicitFields,
  type FromSource,
  findField,
  findSource,
  type ScopeField,
} from '../names/scope.ts';
import { unknownColumn, unknownName } from '../names/suggestions.ts';
import { bodyIf, stringsOf } from '../syntax/nodes.ts';
import { substitute } from '../syntax/substitution.ts';
import type { ExpressionBinder } from './binder.ts';

/** A clause and those of the queries around it, innermost first. */
export function enclosing(clause: EnclosingClause): EnclosingClause[] {
  return clause.context.outer ? [clause, ...enclosing(clause.context.outer)] : [clause];
}

/** The FROM item that a column's qualifier names, and the clause in whose scope it is. */
export function resolveSource(
  qualifier: readonly string[],
  binder: ExpressionBinder,
): { owner: EnclosingClause; source: FromSource } {
  const name = qualifier[qualifier.length - 1];
  for (const owner of enclosing(binder)) {
    const source = findSource(owner.scope, name, qualifier.slice(0, -1));
    if (source) return { owner, source };
  }
  if (qualifier.length > 1) throw new SinterError('UNDEFINED_TABLE', `table "${qualifier.join('.')}" does not exist`);
  const names = enclosing(binder).flatMap(({ scope }) => scope.sources.flatMap((source) => source.name ?? []));
  throw unknownName('UNDEFINED_TABLE', 'FROM item', name, names);
}

/** What a name with dots means: a field of some clause's scope, and the fields within it that the rest selects. */
export interface ResolvedColumn {
  readonly owner: EnclosingClause;
  readonly field: ScopeField;
  readonly members: readonly string[];
}

/** In each scope, `a.b` is first a table's column, and only then a column's field. */
function findColumn(path: readonly string[], owner: EnclosingClause): ResolvedColumn | undefined {
  for (let at = Math.min(path.length - 1, 3); at >= 0; at--) {
    const fields = (at > 0 ? findSource(owner.scope, path[at - 1], path.slice(0, at - 1)) : owner.scope)?.fields;
    const field = fields && findField(fields, path[at]);
    const members = path.slice(at + 1);
    const isHiddenByTable =
      at === 0 &&
      members.length > 0 &&
      field &&
      !isNested(shapeOf(field.value.type)) &&
      !isJson(field.value.type) &&
      findSource(owner.scope, path[0]);
    if (field && !isHiddenByTable && (members.length === 0 || hasMembers(field.value)))
      return { owner, field, members };
  }
  return undefined;
}

/** The name of a FROM item stands for its row, as a struct. */
function findRow(name: string, owner: EnclosingClause): ResolvedColumn | undefined {
  const source = findSource(owner.scope, name);
  if (!source) return undefined;
  const fields = explicitFields(source.fields);
  const value = structValue(
    fields.map((field) => field.value),
    fields.map((field) => field.name),
  );
  return { owner, field: { name: source.name ?? name, value }, members: [] };
}

function findByOtherName(path: readonly string[], owner: EnclosingClause): ResolvedColumn | undefined {
  const [name, table, schema] = path.toReversed();
  const { fields = [] } = (table === undefined ? owner.scope : findSource(owner.scope, table)) ?? {};
  const [field, second] = fields.filter(({ otherName }) => otherName === foldName(name));
  if (second) throw ambiguousColumn(name);
  return field && schema === undefined ? { owner, field, members: [] } : undefined;
}

/** A column that `*` has picked may share its name with others. It then has its place among its scope's fields. */
export type PickedColumn = ColumnRef & { readonly ordinal?: number };

export function resolveColumn(column: ColumnRef, binder: ExpressionBinder): ResolvedColumn {
  const path = stringsOf(column.fields);
  const owners = enclosing(binder);
  const { ordinal = -1 }: PickedColumn = column;
  for (const owner of owners) {
    const picked = owner.scope.fields[ordinal];
    if (picked?.name === path[path.length - 1]) return { owner, field: picked, members: [] };
    const found = findColumn(path, owner);
    if (found) return found;
    if (path.length > 1 && findSource(owner.scope, path[0])) break;
  }
  const name = path[path.length - 1];
  const row = path.length === 1 ? owners.flatMap((owner) => findRow(name, owner) ?? [])[0] : undefined;
  if (row) return row;
  const other = owners.flatMap((owner) => findByOtherName(path, owner) ?? [])[0];
  if (other) return other;
  const isOfTable = path.length > 2 && owners.some(({ scope }) => findSource(scope, path[0]));
  const qualifier = path.slice(0, isOfTable ? 1 : -1);
  const fields =
    path.length > 1 ? resolveSource(qualifier, binder).source.fields : owners.flatMap(({ scope }) => scope.fields);
  const missing = path[qualifier.length];
  const scalar = isOfTable && findField(fields, missing);
  if (scalar) throw withoutMembers(scalar.value);
  throw unknownColumn(binder.context.text.spelling(missing, column), fields);
}

export function bindColumn(column: ColumnRef, binder: ExpressionBinder): Expr {
  const { owner, field, members } = resolveColumn(column, binder);
  const { value } = field;
  if (value.kind === 'column' && !owner.references.has(value.column)) owner.references.set(value.column, column);
  const selected = members.reduce(
    (whole, name) => memberOf(whole, binder.context.text.memberSpelling(name, column)),
    value,
  );
  return owner === binder ? selected : owner.lend(selected);
}

/** The fields of the binder's own scope that some expressions name, outside their subqueries. */
export function fieldsReadBy(nodes: readonly Node[], binder: ExpressionBinder): ScopeField[] {
  const fields = new Set<ScopeField>();
  substitute(nodes, (node, variables) => {
    const column = bodyIf('ColumnRef', node);
    if (!column || variables.includes(foldName(stringsOf(column.fields)[0]))) return undefined;
    const { owner, field } = binder.context.text.at(column, () => resolveColumn(column, binder));
    if (owner === binder) fields.add(field);
    return node;
  });
  return [...fields];
}
