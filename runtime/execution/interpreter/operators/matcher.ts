import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Probe } from '../../../../ir/pipelines/program.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { BIGINT } from '../../../../ir/types.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { NO_ROW } from '../../../../storage/vectors/gather.ts';
import { ready } from '../../slices.ts';
import type { Batch, BatchConsumer, Readers } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluateAll, read } from '../expressions/evaluate.ts';
import { positionReader, vectorReaders } from '../readers.ts';
import type { JoinTable } from '../stores/join-table.ts';
import { conditionTests, filter, type Test } from './filter.ts';
import { JoinPairs } from './pairs.ts';

const STORED_ROW: Column = { name: 'stored_row', type: BIGINT };

/** For each match, the position of its row in the store. */
export const storedRowsOf = (matches: Batch): Float64Array => doublesOf(read(STORED_ROW, matches), matches);

/** Finds the matches of a probe: the stored rows with equal keys that pass the residual. They get their `matched`. */
export class JoinMatcher {
  readonly table: JoinTable;
  readonly #probe: Probe;
  readonly #context: PipelineContext;
  readonly #payload: Readers;
  readonly #residual: readonly Test[];

  constructor(probe: Probe, context: PipelineContext) {
    this.table = context.stores.join(probe.store);
    this.#probe = probe;
    this.#context = context;
    this.#payload = vectorReaders(this.table.columns()).set(STORED_ROW, positionReader(0));
    this.#residual = probe.residual ? conditionTests(probe.residual) : [];
  }

  /** For each row, the first stored row with equal keys, or {@link NO_ROW}. */
  #chainsOf(batch: Batch): Int32Array {
    return this.table.find(evaluateAll(this.#probe.keys, batch), batch);
  }

  /** Passes on every match, in the order of the batch and then in that of the store. */
  *findAll(batch: Batch, next: BatchConsumer): Resumable {
    const confirm = this.#confirming(next);
    if (this.table.unique) {
      yield* this.#pairWithHeads(batch).sendTo(confirm);
      return;
    }
    const chains = this.#chainsOf(batch);
    const links = this.table.next;
    const pairs = new JoinPairs(batch, this.#payload, confirm);
    for (let row = 0, wanted = true; row < batch.count; row++) {
      for (let stored = chains[row]; stored !== NO_ROW && wanted; stored = links[stored]) {
        if (!pairs.add(row, stored)) continue;
        yield* pairs.flush();
        wanted = this.#context.proceed();
      }
    }
    yield* pairs.close();
  }

  /** 1 for each row that has a match. The open rows follow their chains together, twice as far in each round. */
  *findAny(batch: Batch): Resumable<Float64Array> {
    const found = batch.doubles().fill(0, 0, batch.count);
    const record: BatchConsumer = (matches) => {
      const rows = matches.rowsIn(batch);
      for (let i = 0; i < matches.count; i++) found[rows[i]] = 1;
      return ready(undefined);
    };
    if (this.table.matched) {
      yield* this.findAll(batch, record);
      return found;
    }
    const chains = this.#chainsOf(batch);
    if (this.#residual.length === 0) {
      for (let i = 0; i < batch.count; i++) found[i] = +(chains[i] !== NO_ROW);
      return found;
    }
    const links = this.table.next;
    const pairs = new JoinPairs(batch, this.#payload, this.#confirming(record));
    for (let stride = 1, open = true; open; stride *= 2) {
      open = false;
      for (let row = 0; row < batch.count; row++) {
        for (let step = 0; step < stride && chains[row] !== NO_ROW && !found[row]; step++) {
          if (pairs.add(row, chains[row])) yield* pairs.flush();
          chains[row] = links[chains[row]];
          open = true;
        }
      }
      yield* pairs.flush();
    }
    yield* pairs.close();
    return found;
  }

  /** Passes on only matches of stored rows that had none yet, which is all that it takes to set `matched`. */
  *findNew(batch: Batch, next: BatchConsumer): Resumable {
    const chains = this.#chainsOf(batch);
    const { next: links, matched } = this.table;
    const matchesWholeChains = this.#residual.length === 0;
    const pairs = new JoinPairs(batch, this.#payload, this.#confirming(next));
    for (let row = 0; row < batch.count; row++) {
      for (let stored = chains[row]; stored !== NO_ROW; stored = links[stored]) {
        if (matched?.[stored] && matchesWholeChains) break;
        if (!matched?.[stored] && pairs.add(row, stored)) yield* pairs.flush();
      }
    }
    yield* pairs.close();
  }

  #pairWithHeads(batch: Batch): Batch {
    const rows = batch.ints();
    const [count, picks] = this.table.findMatching(evaluateAll(this.#probe.keys, batch), batch, rows);
    return batch.select(count < batch.count ? rows : undefined, count, { readers: this.#payload, first: 0, picks });
  }

  /** Takes pairs with equal keys, and passes on the matches among them. */
  #confirming(next: BatchConsumer): BatchConsumer {
    const { matched } = this.table;
    return filter(this.#residual, (matches) => {
      if (matched) {
        const rows = storedRowsOf(matches);
        for (let i = 0; i < matches.count; i++) matched[rows[i]] = 1;
      }
      return next(matches);
    });
  }
}
