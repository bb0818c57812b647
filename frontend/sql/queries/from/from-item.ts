import type { Alias } from 'libpg-query';
import { ref } from '../../../../ir/expressions/build.ts';
import type { Plan, Query } from '../../../../ir/plans/plan.ts';
import type { BindContext } from '../../context.ts';
import { type NameScope, scopeOf } from '../../names/scope.ts';
import { renamed } from '../../plans/output.ts';
import { stringsOf } from '../../syntax/nodes.ts';

/** Rows, and the names by which a query reads them. */
export interface FromItem {
  readonly plan: Plan;
  readonly scope: NameScope;
}

export function itemOf({ plan, columns, names }: Query, name?: string): FromItem {
  return {
    plan,
    scope: scopeOf({ name, fields: columns.map((column, i) => ({ name: names[i], value: ref(column) })) }),
  };
}

/** The item under `AS name (columns)`, which hides the names that it had. */
export function aliased(item: FromItem, alias: Alias | undefined, { text }: BindContext): FromItem {
  if (!alias?.aliasname) return item;
  const { sources, fields } = item.scope;
  const name = alias.aliasname;
  const names = renamed(
    fields.map((field) => field.name),
    text.listSpelling(name, stringsOf(alias.colnames)),
    name,
  );
  const primaryKey = sources.length === 1 ? sources[0].primaryKey : undefined;
  return {
    ...item,
    scope: scopeOf({ name, fields: fields.map((field, i) => ({ ...field, name: names[i] })), primaryKey }),
  };
}

/** The item with {@link ScopeField.otherName}s, unless its alias names the columns. */
export function withOtherNames(
  item: FromItem,
  alias: Alias | undefined,
  nameAt: (position: number) => string | undefined,
): FromItem {
  if (alias?.colnames) return item;
  const [source] = item.scope.sources;
  const fields = source.fields.map((field, i) => ({ ...field, otherName: nameAt(i) }));
  return { ...item, scope: scopeOf({ ...source, fields }) };
}
