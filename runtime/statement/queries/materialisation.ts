import { isOutOfMemory } from '../../../ir/errors.ts';
import { estimateRows } from '../../../ir/optimiser/estimates/cardinality.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import type { Plan, Query, Relation, SharedScan } from '../../../ir/plans/plan.ts';
import { dependenciesOf, readsRecentRows } from '../../../ir/plans/properties.ts';
import { scanningInstead } from '../../../ir/plans/rewrite.ts';
import { inputsOf, nodesOf, streamedInputs } from '../../../ir/plans/traverse.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { UnreadSource } from '../../../ir/sources/unread-source.ts';
import { Table } from '../../../storage/internal/table.ts';
import { once } from '../../../storage/once.ts';
import type { StatementContext } from '../context.ts';
import { appendRowsOf } from '../writes/append.ts';
import { insertEncoded } from '../writes/encoded-writes.ts';
import { EncodingQuery } from '../writes/encoding-query.ts';

/**
 * The time that a table costs however few its rows, as the rest of the query is lowered anew; that which encoding adds
 * for a row; and that which a reader saves on a row, since a scan filters in SIMD and takes the joins' keys.
 */
const [TABLE_NANOS, ENCODE_NANOS, SAVED_NANOS] = [5e6, 40, 4];

/** Fewer rows than this many large stores have take little room in any form. */
const LARGE_STORES = 8;

/** Records that would take this much room are worth a search for the best formats, and the encoding of decoded rows. */
const [MAX_RECORD_BYTES, MAX_MEMORY_SHARE] = [2 ** 27, 1 / 8];

/** A table cannot spill, so one that takes more of the memory than this is given up. */
const MAX_TABLE_SHARE = 1 / 2;

/** About what a text takes in a store: its place in the record, and some words. */
const TEXT_BYTES = 32;

/** A shared relation that is kept as a table. */
export interface Materialised {
  readonly name: string;
  /** What fills it, as compiled code would. */
  readonly program: () => Program;
  readonly table: TableSource;
  readonly bytes: number;
  readonly milliseconds: number;
}

interface Candidate extends Pick<Materialised, 'name' | 'program'> {
  readonly source: Relation;
  readonly rows: Query;
  /** Its rows come as runs, or would take much memory as records. */
  readonly savesMuch: boolean;
}

/**
 * Keeps a statement's shared relations as temporary tables: whatever would save much memory, and a WITH query or view
 * that has so many readers that it saves time. The rest of the query is lowered only then, and scans their segments like
 * any others, with their statistics and dictionaries.
 */
export class Materialisation {
  readonly relations: Materialised[] = [];
  readonly #tables: Table[] = [];

  constructor(private readonly context: StatementContext) {}

  /** The optimised query, reading tables in the place of those relations. */
  async run(query: Query): Promise<Query> {
    let { plan } = query;
    const tried = new Set<Relation>();
    for (let next = this.#next(plan, tried); next; next = this.#next(plan, tried)) {
      const { name, program } = next;
      const start = performance.now();
      const room = MAX_TABLE_SHARE * this.context.instance.memory.availableBytes;
      const table = await this.#tableOf(next);
      if (!table) continue;
      const bytes = table.columns
        .flatMap((_, at) => table.storage(at))
        .reduce((sum, segment) => sum + segment.bytes, 0);
      if (bytes > room) {
        table.release();
        continue;
      }
      this.#tables.push(table);
      this.relations.push({ name, program, table, bytes, milliseconds: performance.now() - start });
      plan = scanningInstead(plan, next.source, table);
    }
    return plan === query.plan ? query : { ...query, plan };
  }

  /** The same without running anything, for EXPLAIN. What the tables will hold is not known. */
  plan(query: Query): Query {
    // An earlier attempt may have listed some.
    this.relations.length = 0;
    let { plan } = query;
    const tried = new Set<Relation>();
    for (let next = this.#next(plan, tried); next; next = this.#next(plan, tried)) {
      const { name, rows, program } = next;
      const table = new UnreadSource(name, rows.columns, Math.round(estimateRows(rows.plan)));
      this.relations.push({ name, program, table, bytes: 0, milliseconds: 0 });
      plan = scanningInstead(plan, next.source, table);
    }
    return { ...query, plan };
  }

  get bytes(): number {
    return this.relations.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  release(): void {
    for (const table of this.#tables.splice(0)) table.release();
  }

  /** The innermost relation that is worth a table. */
  #next(plan: Plan, tried: Set<Relation>): Candidate | undefined {
    const readers = [...nodesOf(plan)].filter((node) => node.kind === 'shared');
    for (const node of readers) {
      if (tried.has(node.source)) continue;
      tried.add(node.source);
      const candidate = this.#candidateFor(node, readers.filter(({ source }) => source === node.source).length);
      if (candidate) return candidate;
    }
    return undefined;
  }

  #candidateFor(node: SharedScan, readers: number): Candidate | undefined {
    const { context } = this;
    const { name, source, isNamed } = node;
    const { plan, columns } = source;
    if (!context.mayEncode || columns.length === 0) return undefined;
    const count = estimateRows(plan);
    const savesTime = isNamed === true && count * (readers * SAVED_NANOS - ENCODE_NANOS) > TABLE_NANOS;
    const maySaveMuch =
      count >= LARGE_STORES * context.techniques.largeRows &&
      (streamsFromScan(plan) || count * columns.length * TEXT_BYTES > this.#mostRecordBytes);
    if (!(savesTime || maySaveMuch) || dependenciesOf(node).size > 0 || readsRecentRows(plan)) return undefined;
    const rows = { ...source, name, names: columns.map((column) => column.name) };
    const program = once(() => context.lowerOptimised(new EncodingQuery(rows).query));
    const savesMuch = maySaveMuch && this.#savesMuch(program(), count);
    return savesTime || savesMuch ? { name, source, rows, program, savesMuch } : undefined;
  }

  #savesMuch({ result: { store } }: Program, rows: number): boolean {
    const formats = store.kind === 'rows' ? (store.transforms ?? []).map(({ to }) => to) : [];
    const recordBytes = formats.reduce((sum, { kind, bytes }) => sum + (kind === 'text' ? TEXT_BYTES : bytes), 0);
    return formats.every(({ kind }) => kind === 'runs') || rows * recordBytes > this.#mostRecordBytes;
  }

  get #mostRecordBytes(): number {
    return Math.min(MAX_RECORD_BYTES, MAX_MEMORY_SHARE * this.context.instance.memory.availableBytes);
  }

  /** There is none if it does not fit, or saves little and has no sink. The query then tries by itself, and may spill. */
  async #tableOf({ name, rows, savesMuch }: Candidate): Promise<Table | undefined> {
    const columns = rows.columns.map(({ name, type }) => ({ name, type, notNull: false, isScratch: !savesMuch }));
    const empty = Table.empty(this.context.instance.memory, { name, columns, keys: [] });
    try {
      if (!savesMuch) return await insertEncoded(empty, rows, this.context);
      return (await appendRowsOf(empty, rows, this.context)) ?? empty;
    } catch (error) {
      if (isOutOfMemory(error)) return undefined;
      throw error;
    }
  }
}

/** Only such rows can come as runs. */
const streamsFromScan = (plan: Plan): boolean =>
  plan.kind === 'scan' || (plan.kind === 'union' ? inputsOf(plan) : streamedInputs(plan)).some(streamsFromScan);
