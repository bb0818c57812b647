import { expected } from '../../ir/errors.ts';
import type { Platform } from '../platform/platform.ts';
import type { Cluster, ClusterJob, Parcel, Tally, TaskSet } from './cluster.ts';
import type { ClusterSettings } from './conf.ts';
import { Executor } from './executor.ts';

export const IN_PROCESS = 'in-process';

const DEFAULT_SLOTS = 2;

/** A cluster of one executor in the driver's process, which runs one task after another. The two share only bytes. */
export class InProcessCluster implements Cluster {
  #executor: Executor | undefined;

  constructor(
    private readonly host: Platform,
    private readonly settings: ClusterSettings,
  ) {}

  async startJob(
    job: Uint8Array,
    signal: AbortSignal | undefined,
    onTally: (tally: Tally) => void,
  ): Promise<ClusterJob> {
    this.#executor ??= new Executor(this.host, this.settings.executor);
    const executor = this.#executor;
    const outputs = new Map<number, { parcels: readonly Parcel[]; partitions?: number }>();
    async function* collect({ stage, tasks, inputs }: TaskSet): AsyncIterable<Parcel> {
      let bytes = 0;
      onTally({ stage, tasks: 0, bytes });
      for (const [at, task] of tasks.entries()) {
        const received = inputs
          .map((input) => expected(outputs.get(input), 'output of a stage'))
          .flatMap(({ parcels, partitions }) => parcels.filter(({ partition }) => !partitions || partition === at))
          .map((parcel) => parcel.bytes);
        for await (const parcel of executor.run(job, task, received, signal)) {
          bytes += parcel.bytes.length;
          yield parcel;
        }
        onTally({ stage, tasks: at + 1, bytes });
      }
    }
    return {
      slots: this.settings.slots ?? DEFAULT_SLOTS,
      send: async (stage, parcels, partitions) => void outputs.set(stage, { parcels, partitions }),
      async shuffle(tasks, partitions) {
        const parcels: Parcel[] = [];
        for await (const parcel of collect(tasks)) parcels.push(parcel);
        outputs.set(tasks.stage, { parcels, partitions });
      },
      collect,
      end: () => outputs.clear(),
    };
  }

  async close(): Promise<void> {
    await this.#executor?.close();
  }
}
