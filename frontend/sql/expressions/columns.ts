import type { ColumnRef } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import type { EnclosingClause } from '../context.ts';
import { SCHEMA } from '../names/relations.ts';
import { type FromSource, findField, findSource, type ScopeField } from '../names/scope.ts';
import { unknownName } from '../names/suggestions.ts';
import { bareNameIn, stringsOf } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';

/** A clause and those of the queries around it, innermost first. */
function enclosing(clause: EnclosingClause): EnclosingClause[] {
  return clause.context.outer ? [clause, ...enclosing(clause.context.outer)] : [clause];
}

/** The FROM item that a column's qualifier names, and the clause in whose scope it is. */
export function resolveSource(
  qualifier: readonly string[],
  binder: ExpressionBinder,
): { owner: EnclosingClause; source: FromSource } {
  const [name, schema = SCHEMA, database] = qualifier.toReversed();
  if (database !== undefined || ![SCHEMA, 'information_schema'].includes(foldName(schema))) {
    throw new SinterError('UNDEFINED_TABLE', `table "${qualifier.join('.')}" does not exist`);
  }
  for (const owner of enclosing(binder)) {
    const source = findSource(owner.scope, name);
    if (source) return { owner, source };
  }
  const names = enclosing(binder).flatMap(({ scope }) => scope.sources.flatMap((source) => source.name ?? []));
  throw unknownName('UNDEFINED_TABLE', 'FROM item', name, names);
}

/** The field that a name means, and the clause in whose scope it is. */
export function resolveColumn(
  column: ColumnRef,
  binder: ExpressionBinder,
): { owner: EnclosingClause; field: ScopeField } {
  const path = stringsOf(column.fields);
  const name = path[path.length - 1];
  const qualified = path.length > 1 ? resolveSource(path.slice(0, -1), binder) : undefined;
  const owners = qualified ? [qualified.owner] : enclosing(binder);
  const fieldsOf = (owner: EnclosingClause) => (qualified?.source ?? owner.scope).fields;
  for (const owner of owners) {
    const field = findField(fieldsOf(owner), name);
    if (field) return { owner, field };
  }
  if (!qualified && findSource(binder.scope, name)) throw unsupported(`using the whole row of "${name}" as a value`);
  const names = owners.flatMap(fieldsOf).map((field) => field.name);
  throw unknownName('UNDEFINED_COLUMN', 'column', binder.context.text.spelling(name, column), names);
}

/** The value of the select list's item that a bare name means, if the clause allows that and no column has the name. */
function bindAlias(column: ColumnRef, binder: ExpressionBinder): Expr | undefined {
  const { targets, ...others } = binder.allows;
  const name = targets && bareNameIn({ ColumnRef: column });
  if (!name || enclosing(binder).some(({ scope }) => findField(scope.fields, name))) return undefined;
  const [target, second] = targets.filter((each) => foldName(each.name) === foldName(name));
  if (second) throw new SinterError('AMBIGUOUS_NAME', `column "${name}" is ambiguous`);
  const value = target && binder.within(binder.clause, others).bind(target.node);
  // The item is bound a second time here, so the two values would differ.
  if (value && isVolatile(value)) throw unsupported(`naming an item with a volatile function in ${binder.clause}`);
  return value;
}

export function bindColumn(column: ColumnRef, binder: ExpressionBinder): Expr {
  const aliased = bindAlias(column, binder);
  if (aliased) return aliased;
  const { owner, field } = resolveColumn(column, binder);
  const { value } = field;
  if (value.kind === 'column' && !owner.references.has(value.column)) owner.references.set(value.column, column);
  return owner === binder ? value : owner.lend(value);
}
