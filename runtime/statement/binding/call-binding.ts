import type { Query } from '../../../ir/plans/plan.ts';
import { Misjudgement } from '../../../ir/sources/misjudgement.ts';
import { type Statement, storesRows } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { isOvertaken } from '../../../storage/internal/file/faults.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { valueAt } from '../../../storage/vectors/vector.ts';
import type { ParsedTypedQuery } from '../../api/typescript/chains.ts';
import { FileTables } from '../../external/tables/file-tables.ts';
import type { QueryOptions } from '../../options.ts';
import { type Follower, type Hold, MAX_ATTEMPTS } from '../../session/follower.ts';
import type { Session } from '../../session/session.ts';
import type { StatementContext } from '../context.ts';
import { inOrder, type ParameterValues } from './parameter-values.ts';
import type { Parsed } from './parser.ts';

/** One call of a statement. */
export interface StatementCall {
  readonly parsed: Parsed | ParsedTypedQuery;
  readonly parameters: ParameterValues;
  readonly options: QueryOptions;
  /** Lets the session's next call start. It is called once this one only reads its snapshot, or waits for its sync. */
  readonly endTurn?: () => void;
}

/** Binds a call, perhaps more than once. Until `release`, it keeps one state of the tables and of the files alive. */
export class CallBinding {
  readonly #files: FileTables;
  readonly #answers = new Map<object, readonly string[]>();
  /** The rows of the steps of a WITH clause that have run. They last as long as the snapshot. */
  readonly #steps = new Map<object, Table>();
  #snapshot: Catalog | undefined;
  #kind: Statement['kind'] | undefined;
  /** Absent if the snapshot is that of a transaction, or if nobody else writes. */
  readonly #follower: Follower | undefined;
  #hold: Hold | undefined;
  readonly #attachedHolds: Hold[] = [];
  #attempts = 1;

  constructor(
    private readonly session: Session,
    private readonly call: StatementCall,
    private readonly context: StatementContext,
  ) {
    this.#files = new FileTables(context.instance.memory, context);
    this.#hold = session.hold?.retain();
    this.#follower = this.#hold ? undefined : context.instance.follower;
  }

  /** Catches up with the writer of a file that is only read here. `isFinal` if the statement could not start again. */
  async follow(isFinal: boolean): Promise<void> {
    if (isFinal && !this.#hold) this.#hold = await this.#follower?.hold();
    else await this.#follower?.catchUp();
    if (this.#followsAttached)
      await this.context.instance.attachments.follow(isFinal ? this.#attachedHolds : undefined);
  }

  get #followsAttached(): boolean {
    return this.context.instance.attachments.isFollowing && !this.session.inTransaction;
  }

  bind(): Promise<Statement> {
    return this.restarting(async () => {
      for (;;) {
        const statement = await this.#bindOnce();
        if (statement.kind !== 'query' || !statement.asker) return statement;
        this.#answers.set(statement.asker, await this.#answer(await this.context.queryAfterCluster(statement)));
      }
    });
  }

  /** Does work that binds the call, and does it again for as long as it fails in a way that allows that. */
  async restarting<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (!(await this.mayRestart(error))) throw error;
      }
    }
  }

  /** Takes over the rows of a step, for the next binding. */
  answerWith(asker: object, rows: Table): void {
    this.#steps.set(asker, rows);
  }

  /** Throws a `Misjudgement` unless all that was guessed about the files is true. */
  confirm(): Promise<void> {
    return this.#files.tell((opened) => opened.confirm?.());
  }

  async #answer(query: Query): Promise<string[]> {
    const { count, vectors } = await this.context.rowsOf(query);
    await this.confirm();
    return Array.from({ length: count }, (_, row) => valueAt(vectors[0], row)).filter(
      (text) => typeof text === 'string',
    );
  }

  async #bindOnce(): Promise<Statement> {
    const { session, context } = this;
    const { parsed, endTurn } = this.call;
    const parameters = inOrder(this.call.parameters, 'statement' in parsed ? parsed.statement.parameterNames : []);
    context.materialisation.release();
    context.distributed?.release();
    this.#snapshot ??= session.snapshot();
    const catalog = this.#snapshot;
    const { statement, notes, notices, origins } = await context.instance.binder.bind(
      parsed,
      parameters,
      catalog,
      this.#files,
      session.clock(),
      this.#steps.size > 0
        ? new Map<object, readonly string[] | Table>([...this.#answers, ...this.#steps])
        : this.#answers,
      context,
    );
    for (const { rowCount } of this.#files.references.keys()) context.instance.warmUp.openedFiles(rowCount);
    const call = origins && { ...origins, statement, parsed, parameters, notes };
    context.distributed = call && (await (await context.instance.driver?.())?.distribute(call, context));
    if (statement.kind === 'query' && statement.asker) return statement;
    context.notes = notes;
    for (const notice of notices) context.files.notify(notice);
    if (storesRows(statement)) context.lenders = catalog.tables();
    // The snapshot would keep in use the very space that ROLLBACK or CHECKPOINT is to free.
    if (statement.kind === 'control' || statement.kind === 'administer') catalog.clear();
    if (!this.#kind && (statement.kind === 'query' || statement.kind === 'explain')) endTurn?.();
    this.#kind = statement.kind;
    await context.pause();
    return statement;
  }

  /** Whether to bind and run the statement again after an error. */
  async mayRestart(error: unknown): Promise<boolean> {
    this.#answers.clear();
    if (
      (this.#follower || this.#followsAttached) &&
      isOvertaken(error) &&
      this.#kind !== 'copyTo' &&
      this.#attempts++ < MAX_ATTEMPTS
    ) {
      this.releaseTables();
      this.#follower?.wasOvertaken();
      await this.follow(true);
      return true;
    }
    try {
      if (!this.#kind || this.#kind === 'query') await this.#files.tell((opened) => opened.blame?.(error));
    } catch (cause) {
      if (!(cause instanceof Misjudgement)) throw cause;
      return true;
    }
    return error instanceof Misjudgement;
  }

  /** The next binding will see the tables as they are then. */
  releaseTables(): void {
    this.context.materialisation.release();
    for (const table of this.#steps.values()) table.release();
    this.#steps.clear();
    this.context.distributed?.release();
    this.#snapshot?.clear();
    this.#snapshot = undefined;
  }

  release(): void {
    this.releaseTables();
    this.#files.release();
    this.#hold?.release();
    for (const hold of this.#attachedHolds.splice(0)) hold.release();
  }
}
