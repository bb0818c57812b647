import type { TableInfo } from '../../../ir/catalog.ts';
import type { Statement } from '../../../ir/statement.ts';
import { defaultOf } from '../constraints/defaults.ts';
import { TableRow } from '../constraints/row-expressions.ts';
import type { BindContext } from '../context.ts';
import { bindView } from '../queries/from/tables.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { current, redefined, type Steps, withColumn } from './steps.ts';

export const stillNeeded = (dependent: string, { cascades = true } = {}) =>
  invalidQuery(`${dependent} depends on what is changed; drop it first${cascades ? ', or add CASCADE' : ''}`);

/** Something that the catalog keeps as text. */
interface Dependent {
  readonly description: string;
  bind(): void;
  drop(): Statement;
}

function dependentsIn(table: TableInfo, context: BindContext): Dependent[] {
  const bindAll = (texts: readonly (string | undefined)[]) => {
    for (const sql of texts) if (sql) new TableRow(table, context).bind(sql, 'CHECK');
  };
  const now = () => current(table, context);
  const defaults = table.columns.map(({ name }, position) => ({
    description: `the default of column "${name}" of "${table.name}"`,
    bind: () => void defaultOf(table.columns[position], context),
    drop: () => withColumn(now(), position, { defaultSql: undefined }),
  }));
  const checks = (table.checks ?? []).map((check) => ({
    description: `constraint "${check.name}" of "${table.name}"`,
    bind: () => bindAll([check.sql]),
    drop: () => redefined(now(), { checks: now().checks?.filter((other) => other !== check) }),
  }));
  const indexes = (table.indexes ?? []).map((index) => ({
    description: `index "${index.name}"`,
    bind: () => bindAll([...(index.expressions ?? []), index.whereSql]),
    drop: () => redefined(now(), { indexes: now().indexes?.filter((other) => other !== index) }),
  }));
  const generated = table.columns.map(({ name, generatedSql }) => ({
    description: `the generated column "${name}" of "${table.name}"`,
    bind: () => bindAll([generatedSql]),
    drop(): never {
      throw stillNeeded(`the generated column "${name}"`, { cascades: false });
    },
  }));
  return [...defaults, ...generated, ...checks, ...indexes];
}

function broken(context: BindContext): Dependent[] {
  const views = context.catalog.views().map(
    (view): Dependent => ({
      description: `view "${view.name}"`,
      bind: () => void bindView(view, context),
      drop: () => ({ kind: 'drop', names: [view.name] }),
    }),
  );
  return [...context.catalog.tables().flatMap((table) => dependentsIn(table, context)), ...views].filter(({ bind }) => {
    try {
      bind();
      return false;
    } catch {
      return true;
    }
  });
}

/**
 * Changes or drops a sequence or an enum. A default, constraint, index or view depends on that if it could be bound before,
 * and cannot afterwards. CASCADE drops those; `undefined` means that the statement has no such option.
 */
export function* mindingDependents(
  change: Iterable<Statement>,
  cascades: boolean | undefined,
  context: BindContext,
): Steps {
  const already = new Set(broken(context).map(({ description }) => description));
  yield* change;
  for (const { description, drop } of broken(context)) {
    if (already.has(description)) continue;
    if (!cascades) throw stillNeeded(description, { cascades: cascades === false });
    yield drop();
  }
}
