import type { RowGroup } from '../segment.ts';
import type { Destination, GroupValues } from '../segments/group-builder.ts';
import { PausingBuilder } from './pausing-builder.ts';
import { type PortableGroup, portableModel, storeGroup } from './portable-groups.ts';
import { portableValues, sizeOf, valuesOf } from './portable-values.ts';
import { SharedBuffers } from './shared-buffers.ts';
import type { Crew, Input, Outcome } from './task.ts';

/** A group to be made out of turn. */
export interface Order {
  readonly input: Input;
  /** Holds the input, and goes back to `buffers` once the order is settled. */
  readonly buffer: SharedArrayBuffer;
  /** The size of the input. */
  readonly bytes: number;
  /** Called in its turn. It adds the outcome's groups with `keep`, or else gives the builder the rows after all. */
  settle(outcome: Outcome | undefined, keep: (outcome: Outcome) => void): Promise<void> | void;
}

interface Model {
  readonly group: RowGroup;
  readonly portable: PortableGroup;
}

interface Job extends Order {
  readonly model: Model | undefined;
  readonly started: Promise<Outcome | undefined>;
}

/**
 * Has a crew make several groups at a time, and takes them in order.
 *
 * An encoder follows the group before its own, which here is not ready. Following the latest one that is would split
 * a table into interleaved lines of descent, each with its own dictionaries. So all tasks share one model, which only
 * a group that was made after it replaces. Jobs are settled by their number and not as they end, so timing has no
 * effect on the formats.
 */
export class ParallelBuilder extends PausingBuilder {
  readonly buffers = new SharedBuffers();
  private readonly jobs: Job[] = [];
  private shared: Model | undefined;
  private isSettling = false;
  private bytesSeen = 0;

  /** The inputs under way take at most about `budget` bytes. */
  constructor(
    destination: Destination,
    maxRows: number,
    private readonly crew: Crew,
    private readonly budget: number,
  ) {
    super(destination, maxRows, () => crew.pause());
  }

  get hasWorkers(): boolean {
    return this.crew.expect(this.bytesSeen);
  }

  override addValues(group: GroupValues): void {
    const bytes = sizeOf(group);
    this.bytesSeen += bytes;
    if (this.isSettling || !group.full || !this.hasWorkers || !this.model) super.addValues(group);
    else {
      const buffer = this.buffers.take(bytes);
      const values = portableValues(group, buffer);
      const settle: Order['settle'] = (outcome, keep) => (outcome ? keep(outcome) : super.addValues(valuesOf(values)));
      this.order({ input: { values }, buffer, bytes, settle });
    }
  }

  order(order: Order): void {
    this.shared ??= this.model && { group: this.model, portable: portableModel(this.model) };
    const task = { input: order.input, columns: this.destination.columns, model: this.shared?.portable };
    this.jobs.push({ ...order, model: this.shared, started: this.crew.start(task) });
  }

  /** Waits until there is room for more jobs. Each thread has one in hand and one to go on with. */
  async pace(): Promise<void> {
    await this.catchUp();
    const { jobs, crew, budget } = this;
    const bytes = () => jobs.reduce((sum, job) => sum + job.bytes, 0);
    while (jobs.length > 2 * crew.threads || bytes() > budget) await this.settleOldest();
  }

  /** Waits for all jobs. */
  async drain(): Promise<void> {
    while (this.jobs.length > 0) await this.settleOldest();
  }

  override async complete(): Promise<RowGroup[]> {
    await this.drain();
    return super.complete();
  }

  private async settleOldest(): Promise<void> {
    const [{ model, started, buffer, settle }] = this.jobs;
    const keep = ({ groups }: Outcome): void => {
      for (const group of groups) this.addGroup(storeGroup(group, model?.group, this.destination.blocks));
    };
    try {
      const outcome = await this.crew.wait(started);
      this.isSettling = true;
      await settle(outcome, keep);
      await this.catchUp();
      this.jobs.shift();
      // A worker that gave no outcome in time may still read the buffer, but nobody looks at what it makes of it.
      this.buffers.giveBack(buffer);
      if (model === this.shared) this.shared = undefined;
    } catch (error) {
      this.jobs.length = 0;
      throw error;
    } finally {
      this.isSettling = false;
    }
  }
}
