import { internalError } from '../../../ir/errors.ts';
import { type Statement, storesRows } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { declaredCatalog } from '../../../storage/internal/declared.ts';
import type { Outcome } from '../../api/results/result.ts';
import { Enforcement } from '../constraints/enforcement.ts';
import { verify } from '../constraints/verify.ts';
import type { StatementContext } from '../context.ts';
import { merge } from './merge.ts';
import { write } from './write.ts';

/** The outcome of a statement that returns no rows. */
export const affecting = (affectedRows: number): Outcome => ({
  names: [],
  rows: { count: 0, vectors: [] },
  affectedRows,
});

/** One statement's change to a draft of the catalog, with all the steps and referential actions that it leads to. */
export class Change {
  readonly enforcement: Enforcement;

  private constructor(
    private readonly draft: Catalog,
    private readonly context: StatementContext,
  ) {
    this.enforcement = new Enforcement(draft, context, (statement) => this.#applyFurther(statement));
  }

  /** Does some work on a draft, and then sees to the foreign keys. */
  static async make<T>(draft: Catalog, context: StatementContext, work: (change: Change) => Promise<T>): Promise<T> {
    const change = new Change(draft, context);
    try {
      const outcome = await work(change);
      await change.enforcement.finish();
      return outcome;
    } finally {
      change.enforcement.close();
    }
  }

  async apply(statement: Statement): Promise<Outcome> {
    const { draft, context, enforcement } = this;
    switch (statement.kind) {
      case 'define': {
        const steps = statement.steps(declaredCatalog(draft));
        const next = () => context.planning(() => context.inZone(() => steps.next()));
        let affectedRows = 0;
        for (let step = next(); !step.done; step = next())
          affectedRows += (await this.#applyFurther(step.value)).affectedRows;
        return affecting(affectedRows);
      }
      case 'assert':
        await verify(statement, context);
        return affecting(0);
      case 'merge': {
        const outcome = await merge(statement, draft, context);
        if (!statement.tracked) return outcome;
        const { names, rows, affectedRows } = outcome;
        const width = names.length - 1 - 2 * statement.tracked.length;
        await enforcement.merged(statement, rows.vectors.slice(width));
        if (width === 0) return affecting(affectedRows);
        return { names: names.slice(0, width), rows: { ...rows, vectors: rows.vectors.slice(0, width) }, affectedRows };
      }
      case 'withStep':
      case 'query':
      case 'explain':
      case 'control':
      case 'copyTo':
      case 'set':
      case 'use':
      case 'administer':
      case 'analyze':
      case 'show':
        throw internalError(`${statement.kind} changes nothing`);
      default: {
        const count = await write(statement, draft, context);
        if (statement.kind === 'update')
          await enforcement.added(statement.table, { count, assigned: statement.assigned });
        if (statement.kind === 'insert' || statement.kind === 'copyFrom')
          await enforcement.added(statement.table, { count });
        return affecting(count);
      }
    }
  }

  /** A statement that was bound to the draft reads tables that only the draft holds, and that it may itself replace. */
  async #applyFurther(statement: Statement): Promise<Outcome> {
    const read = this.draft.snapshot();
    if (storesRows(statement)) this.context.lenders = read.tables();
    return this.apply(statement).finally(() => read.clear());
  }
}
