import { expected } from '../../ir/errors.ts';
import type { Relation, Scan } from '../../ir/plans/plan.ts';
import { rewriteNodes } from '../../ir/plans/rewrite.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { type Stage, StageOutput } from '../../ir/stages/stage.ts';
import { Evaluation } from '../execution/spill/evaluation.ts';
import { byHash } from '../execution/spill/hashing.ts';
import type { StatementContext } from '../statement/context.ts';
import type { Parcel } from './cluster.ts';
import { Inbox, packed } from './parcels.ts';

/** Spilling divides a partition further, by the hash functions of the levels from 0. */
const EXCHANGE_LEVEL = -1;

export async function openInbox({ instance: { memory, platform } }: StatementContext): Promise<Inbox> {
  return new Inbox(memory, await expected(platform.openTemporaryFile, 'temporary files')());
}

/** A stage as one task runs it: on what it has received, and on its own sources for the other scans. */
export function withInputs(stage: Stage, inbox: Inbox, sourceFor: (scan: Scan) => TableSource): Relation {
  const tableFor = (scan: Scan) =>
    scan.table instanceof StageOutput ? inbox.tableOf(scan.table.stage) : sourceFor(scan);
  const plan = rewriteNodes(stage.plan, (node) => (node.kind === 'scan' ? { ...node, table: tableFor(node) } : node));
  return { plan, columns: stage.columns };
}

/**
 * Runs a task, and gives its rows as parcels. An exchange is a spill whose partitions go to other machines, so the same
 * code writes it, and a task that does not fit in memory divides itself.
 */
export function parcelsOf(
  { number, exchange }: Stage,
  relation: Relation,
  { task, partitions }: { readonly task: number; readonly partitions: number },
  context: StatementContext,
): AsyncIterable<Parcel> {
  return context.runner.withSpillHost(async function* (host) {
    const evaluation = new Evaluation(host);
    try {
      const keys = exchange?.kind === 'hash' ? exchange.keys : [];
      const tables =
        keys.length > 0
          ? await evaluation.partition(relation, byHash(keys, partitions, EXCHANGE_LEVEL))
          : [await evaluation.store(relation)];
      for (const [at, table] of tables.entries()) {
        const partition = keys.length > 0 ? at : task % partitions;
        for (const bytes of packed(table, { stage: number, task })) {
          yield { partition, bytes, count: 1 };
          await context.pause();
        }
      }
    } finally {
      await evaluation.close();
    }
  });
}
