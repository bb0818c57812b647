import type { Pause } from '../../../ir/resumable.ts';
import type { RowGroup } from '../segment.ts';
import type { GroupDestination, GroupValues } from '../segments/group-builder.ts';
import type { InputBatch } from '../segments/indexed-vector.ts';
import type { AssembledGroup } from '../transient/group-assembler.ts';
import { type Loans, lazyGroupOf } from '../transient/transient-group.ts';
import { PausingBuilder } from './pausing-builder.ts';
import { portableModel, storeGroup } from './portable-groups.ts';
import { portableValues, sizeOf, valuesOf } from './portable-values.ts';
import type { EncodedGroups, LoadThreads, PendingOutput, RowGroupInput } from './row-group-task.ts';
import { SharedBuffers } from './shared-buffers.ts';

/** A row group to be made ahead of its turn, on any thread. */
export interface GroupRequest {
  readonly input: RowGroupInput;
  /** Holds the input, and goes back to `buffers` once the request is retired. */
  readonly buffer: SharedArrayBuffer;
  /** The size of the input. */
  readonly bytes: number;
  readonly loans?: Loans;
  /** Called in its turn. It adds the output's groups with `keep`, or else gives the builder the rows after all. */
  retire(output: EncodedGroups | undefined, keep: (output: EncodedGroups) => void): Promise<void> | void;
}

interface InFlight extends GroupRequest {
  readonly model: RowGroup | undefined;
  readonly parcel: SharedArrayBuffer;
  readonly output: PendingOutput;
}

/**
 * Has several threads make a group each, and takes them in order.
 *
 * An encoder follows the group before its own, which here is not ready. Following the latest one that is would split
 * a table into interleaved lines of descent, each with its own dictionaries. So all tasks share one model, which only
 * a group that was made after it replaces. Tasks are retired in order and not as they end, so timing has no
 * effect on the formats.
 */
export class ParallelBuilder extends PausingBuilder {
  readonly buffers = new SharedBuffers();
  private readonly parcels = new SharedBuffers();
  private readonly inFlight: InFlight[] = [];
  private shared: RowGroup | undefined;
  private isRetiring = false;
  private bytesSeen = 0;

  /** The inputs under way take at most about `budget` bytes. */
  constructor(
    destination: GroupDestination,
    maxRows: number,
    private readonly threads: LoadThreads,
    private readonly budget: number,
  ) {
    super(destination, maxRows, () => threads.pause());
  }

  get hasWorkers(): boolean {
    return this.threads.expect(this.bytesSeen);
  }

  /** A task without a model would choose formats of its own. */
  get hasModel(): boolean {
    return this.model !== undefined;
  }

  /** Adds groups that this thread makes. No task may be under way, unless it is the one being retired. */
  async addMade<Made extends { readonly groups: readonly RowGroup[] }>(
    make: (destination: GroupDestination, pause: Pause) => Promise<Made>,
  ): Promise<Made> {
    const destination = { ...this.destination, after: this.model ? [this.model] : [], onGroup: undefined };
    const made = await make(destination, () => this.threads.pause());
    for (const group of made.groups) this.addGroup(group);
    return made;
  }

  override addValues(group: GroupValues): void {
    const bytes = sizeOf(group);
    this.bytesSeen += bytes;
    if (this.isRetiring || !group.full || !this.hasWorkers || !this.model) super.addValues(group);
    else {
      const buffer = this.buffers.take(bytes);
      const values = portableValues(group, buffer);
      const retire: GroupRequest['retire'] = (output, keep) =>
        output ? keep(output) : super.addValues(valuesOf(values));
      this.submit({ input: { values }, buffer, bytes, retire });
    }
  }

  /** Adds rows a group at a time, so that even one large batch can be cancelled. */
  async addBatch(batch: InputBatch): Promise<void> {
    for (let start = 0; start < batch.count; ) {
      start = this.addSome(batch, start);
      await this.pace();
    }
  }

  bufferFor(bytes: number): ArrayBufferLike {
    return this.hasWorkers ? this.buffers.take(bytes) : new ArrayBuffer(bytes);
  }

  /** The group's buffer must be from {@link bufferFor}. */
  async addTransient({ group, loans, buffer, bytes }: AssembledGroup): Promise<void> {
    const work = group.inputs.filter(({ kind }) => kind !== 'untouched').length;
    const encodeHere = () => super.addValues(lazyGroupOf(group, loans));
    // Workers are worth as much as for these values in doubles.
    this.bytesSeen += Math.max(bytes, 8 * group.rows * work);
    if (buffer instanceof ArrayBuffer || !group.full || !this.model) {
      await this.drain();
      encodeHere();
    } else {
      const retire: GroupRequest['retire'] = (output, keep) => (output ? keep(output) : encodeHere());
      this.submit({ input: { transient: group }, buffer, bytes, loans, retire });
    }
    await this.pace();
  }

  submit(request: GroupRequest): void {
    this.shared ??= this.model;
    const [model, parcel] = [this.shared, this.parcels.take(request.bytes)];
    const task = {
      input: request.input,
      columns: this.destination.columns,
      model: model && portableModel(model, parcel),
      parcel,
    };
    this.inFlight.push({ ...request, model, parcel, output: this.threads.submit(task) });
  }

  /** Waits until there is room for more tasks. Each thread has one in hand and one to go on with. */
  async pace(): Promise<void> {
    await this.catchUp();
    const { inFlight, threads, budget } = this;
    const bytes = () => inFlight.reduce((sum, task) => sum + task.bytes, 0);
    while (inFlight.length > 2 * threads.count || bytes() > budget) await this.retireOldest();
  }

  /** Waits for all tasks. */
  async drain(): Promise<void> {
    while (this.inFlight.length > 0) await this.retireOldest();
  }

  override async complete(): Promise<RowGroup[]> {
    await this.drain();
    return super.complete();
  }

  private async retireOldest(): Promise<void> {
    const [{ input, loans, model, parcel, output, buffer, retire }] = this.inFlight;
    const keep = ({ groups }: EncodedGroups): void => {
      const untouched = (at: number) =>
        'transient' in input && input.transient.inputs[at].kind === 'untouched' ? loans?.segment(at) : undefined;
      for (const group of groups) {
        const stored = storeGroup(group, model, this.destination.blocks, loans);
        this.addGroup({
          ...stored,
          ...loans?.mask,
          segments: stored.segments.map((segment, at) => untouched(at) ?? segment),
        });
      }
    };
    try {
      const encoded = await output();
      this.isRetiring = true;
      await retire(encoded, keep);
      await this.catchUp();
      this.inFlight.shift();
      // A worker that gave no output in time may still read the buffer, but nobody looks at what it makes of it.
      this.buffers.giveBack(buffer);
      // It may also still write to the parcel.
      if (encoded) this.parcels.giveBack(parcel);
      if (model === this.shared) this.shared = undefined;
    } catch (error) {
      this.inFlight.length = 0;
      throw error;
    } finally {
      this.isRetiring = false;
    }
  }
}
