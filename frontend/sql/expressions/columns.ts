import type { ColumnRef } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { SCHEMA } from '../names/relations.ts';
import { type Field, findField, findSource, type Source } from '../names/scope.ts';
import { unknownName } from '../names/suggestions.ts';
import { bareNameIn, stringsOf } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';
import type { Site } from './site.ts';

/** A site and those of the queries around it, innermost first. */
function enclosing(site: Site): Site[] {
  return site.context.outer ? [site, ...enclosing(site.context.outer)] : [site];
}

/** The FROM item that a column's qualifier names, and the site in whose scope it is. */
export function resolveSource(qualifier: readonly string[], site: Site): { owner: Site; source: Source } {
  const [name, schema = SCHEMA, database] = qualifier.toReversed();
  if (database !== undefined || ![SCHEMA, 'information_schema'].includes(foldName(schema))) {
    throw new SinterError('UNDEFINED_TABLE', `table "${qualifier.join('.')}" does not exist`);
  }
  for (const owner of enclosing(site)) {
    const source = findSource(owner.scope, name);
    if (source) return { owner, source };
  }
  const names = enclosing(site).flatMap(({ scope }) => scope.sources.flatMap((source) => source.name ?? []));
  throw unknownName('UNDEFINED_TABLE', 'FROM item', name, names);
}

/** The field that a name means, and the site in whose scope it is. */
export function resolveColumn(column: ColumnRef, site: Site): { owner: Site; field: Field } {
  const path = stringsOf(column.fields);
  const name = path[path.length - 1];
  const qualified = path.length > 1 ? resolveSource(path.slice(0, -1), site) : undefined;
  const owners = qualified ? [qualified.owner] : enclosing(site);
  const fieldsOf = (owner: Site) => (qualified?.source ?? owner.scope).fields;
  for (const owner of owners) {
    const field = findField(fieldsOf(owner), name);
    if (field) return { owner, field };
  }
  if (!qualified && findSource(site.scope, name)) throw unsupported(`using the whole row of "${name}" as a value`);
  const names = owners.flatMap(fieldsOf).map((field) => field.name);
  throw unknownName('UNDEFINED_COLUMN', 'column', site.context.text.spelling(name, column), names);
}

/** The value of the select list's item that a bare name means, if the site allows that and no column has the name. */
function bindAlias(column: ColumnRef, site: Site): Expr | undefined {
  const { targets, ...others } = site.allows;
  const name = targets && bareNameIn({ ColumnRef: column });
  if (!name || enclosing(site).some(({ scope }) => findField(scope.fields, name))) return undefined;
  const [target, second] = targets.filter((each) => foldName(each.name) === foldName(name));
  if (second) throw new SinterError('AMBIGUOUS_NAME', `column "${name}" is ambiguous`);
  const value = target && site.within(site.clause, others).bind(target.node);
  // The item is bound a second time here, so the two values would differ.
  if (value && isVolatile(value)) throw unsupported(`naming an item with a volatile function in ${site.clause}`);
  return value;
}

export function bindColumn(column: ColumnRef, site: Site): Expr {
  const aliased = bindAlias(column, site);
  if (aliased) return aliased;
  const { owner, field } = resolveColumn(column, site);
  const { value } = field;
  if (value.kind === 'column' && !owner.mentions.has(value.column)) owner.mentions.set(value.column, column);
  return owner === site ? value : owner.lend(value);
}
