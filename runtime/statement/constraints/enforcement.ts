import {
  checkAssertion,
  foreignKeyAssertion,
  uniquenessAssertion,
} from '../../../frontend/sql/constraints/assertions.ts';
import type { BindContext } from '../../../frontend/sql/context.ts';
import { contextFor } from '../../../frontend/sql/index.ts';
import { indexOfKey } from '../../../frontend/sql/names/keys.ts';
import { type LostKeys, referentialAction } from '../../../frontend/sql/writes/referential-actions.ts';
import { constrainsRows, type ForeignKey, referencesTo } from '../../../ir/constraints.ts';
import { expected, SinterError } from '../../../ir/errors.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { FATES, type Merge, type Statement } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { asDeclared, declaredCatalog } from '../../../storage/internal/declared.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { lastRows } from '../../../storage/internal/writes/last-rows.ts';
import { once } from '../../../storage/once.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';
import { hasParents, passesFilter } from './few-rows.ts';
import { lostKeys } from './lost-keys.ts';
import { verifyForeignKeys } from './verify.ts';

/** The rows that a statement has left at the end of a table. Of updated ones, only the `assigned` columns are new. */
interface NewRows {
  readonly count: number;
  readonly assigned?: readonly number[];
}

const touches = ({ assigned }: NewRows, columns: readonly number[]): boolean =>
  !assigned || columns.some((column) => assigned.includes(column));

/**
 * Holds one statement to the constraints that storage does not know. The statement has been carried out on a draft, which
 * is thrown away if this fails.
 *
 * 1. Its new rows must pass each CHECK and unique index.
 * 2. Each foreign key acts on the keys that it has deleted or changed. An action is a further statement, which comes back
 *    here, so the actions run level by level, as PostgreSQL's do.
 * 3. All the new rows must then have their parents.
 */
export class Enforcement {
  readonly #newRows = new Map<string, NewRows>();
  readonly #lost: { readonly parent: string; readonly keys: LostKeys & { readonly rows: Table } }[] = [];
  readonly #bindContext = once(() => contextFor({ ...this.context.environment, catalog: declaredCatalog(this.draft) }));

  /** `run` carries out an assertion or an action. */
  constructor(
    private readonly draft: Catalog,
    private readonly context: StatementContext,
    private readonly run: (statement: Statement) => Promise<unknown>,
  ) {}

  async added(name: string, rows: NewRows): Promise<void> {
    const table = this.#table(name);
    if (rows.count === 0 || !constrainsRows(table)) return;
    const earlier = this.#newRows.get(table.name);
    this.#newRows.set(table.name, earlier ? { count: earlier.count + rows.count } : rows);
    await this.#withLastRows(table, rows, async (last) => {
      const [whole, fresh] = [asDeclared(table), asDeclared(last)];
      for (const check of table.checks ?? []) {
        const assertion = this.#bind((context) => checkAssertion(fresh, check, context));
        if (!this.context.inZone(() => passesFilter(last, assertion))) await this.run(assertion);
      }
      const withNulls = table.keys.filter((key) => key.nullsEqual && key.columns.some((at) => last.facts(at).hasNulls));
      for (const index of [...(table.indexes ?? []), ...withNulls.map((key) => indexOfKey(whole, key))])
        if (index.unique && touches(rows, index.columns))
          await this.run(this.#bind((context) => uniquenessAssertion(whole, index, context, fresh)));
    });
  }

  /** Hears of a general write, and of the vectors that tell what became of its rows. */
  async merged({ table, tracked = [] }: Merge, vectors: readonly Vector[]): Promise<void> {
    const { values: fates } = vectors[0];
    let count = 0;
    for (let row = 0; row < fates.length; row++) if (fates[row] !== FATES.deleted) count++;
    await this.added(table, { count });
    for (const event of ['onDelete', 'onUpdate'] as const) {
      const keys = await lostKeys(event, tracked, vectors, this.context);
      if (keys) this.#lost.push({ parent: table, keys });
    }
  }

  async finish(): Promise<void> {
    for (; this.#lost.length > 0; this.#lost.shift()?.keys.rows.release()) {
      const [{ parent, keys }] = this.#lost;
      for (const { child, foreignKey } of referencesTo(this.#table(parent), this.draft)) {
        const [from, to] = [child.name, parent].map((name) => asDeclared(this.#table(name)));
        if (from.rowCount === 0) continue;
        const action = this.#bind((context) => referentialAction({ child: from, foreignKey }, to, keys, context));
        await (foreignKey[keys.event] === 'no action' ? this.#assertOrDefer(action, foreignKey) : this.run(action));
      }
    }
    for (const [name, rows] of this.#newRows) {
      const table = this.#table(name);
      const doubtful = table.foreignKeys?.filter(({ columns }) => touches(rows, columns)) ?? [];
      if (doubtful.length === 0) continue;
      await this.#withLastRows(table, rows, async (last) => {
        for (const key of doubtful) {
          const parent = this.#table(key.table);
          if (await withPauses(hasParents(last, key, parent), this.context.pause)) continue;
          const assertion = this.#bind((context) =>
            foreignKeyAssertion(asDeclared(last), key, asDeclared(parent), context),
          );
          await this.#assertOrDefer(assertion, key);
        }
      });
    }
  }

  close(): void {
    for (const { keys } of this.#lost.splice(0)) keys.rows.release();
  }

  /** A key that may be mended, before the commit or by the statement's other writes, is checked again then, for all its rows. */
  async #assertOrDefer(assertion: Statement, key: ForeignKey): Promise<void> {
    const { context } = this;
    try {
      await this.run(assertion);
    } catch (error) {
      if (!(error instanceof SinterError) || error.code !== 'CONSTRAINT_VIOLATION') throw error;
      if (
        key.isDeferred &&
        context.defer((draft, later) => verifyForeignKeys(draft, later, ({ isDeferred }) => isDeferred))
      )
        return;
      if (!context.brokenKeys) throw error;
      context.brokenKeys.add(key);
    }
  }

  #table(name: string): Table {
    return expected(this.draft.table(name), `table ${name}`);
  }

  #bind<T>(bind: (context: BindContext) => T): T {
    return this.context.planning(() => this.context.inZone(() => bind(this.#bindContext())));
  }

  async #withLastRows(table: Table, { count }: NewRows, use: (last: Table) => Promise<void>): Promise<void> {
    const last = lastRows(table, count);
    await use(last).finally(() => last.release());
  }
}
