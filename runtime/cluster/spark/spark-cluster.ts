import { SinterError } from '../../../ir/errors.ts';
import { throwIfCancelled, unlessCancelled } from '../../concurrency/cancellation.ts';
import type { Cluster, ClusterJob, Parcel, Tally, TaskSet } from '../cluster.ts';
import type { ClusterSettings } from '../conf.ts';
import type { SparkOptions } from '../options.ts';
import { Application } from './application.ts';
import { errorIn } from './failures.ts';
import { type Frame, framesOf, sendFrame } from './frames.ts';

/** The header of what glue.py says: a parcel, the news of a stage, or how a command has ended. */
interface Reply {
  readonly partition?: number;
  readonly tally?: Tally;
  readonly slots?: number;
  readonly isEnd?: boolean;
  readonly error?: string;
}

/** Apache Spark as a cluster. Each job is a connection to glue.py, and each of its calls a command there. */
export class SparkCluster implements Cluster {
  #application: Application | undefined;

  constructor(
    private readonly options: SparkOptions,
    private readonly settings: ClusterSettings,
  ) {}

  async startJob(
    job: Uint8Array,
    signal: AbortSignal | undefined,
    onTally: (tally: Tally) => void,
  ): Promise<ClusterJob> {
    const application = this.#application ?? this.#start();
    await unlessCancelled(application.ready, signal);
    const socket = application.connect();
    const replies = framesOf<Reply>(socket);
    const end = () => {
      signal?.removeEventListener('abort', end);
      socket.destroy();
    };
    signal?.addEventListener('abort', end);

    /** Sends a command with the frames that belong to it, and gives the replies. */
    async function* command(header: object, parts: readonly Partial<Parcel>[]): AsyncIterable<Frame<Reply>> {
      throwIfCancelled(signal);
      await sendFrame(socket, { ...header, parts: parts.length });
      for (const { partition, bytes } of parts) await sendFrame(socket, { partition }, bytes);
      for (;;) {
        const { value: reply } = await replies.next();
        throwIfCancelled(signal);
        if (!reply) throw new SinterError('IO_ERROR', 'the Spark application has ended');
        const { error, tally, isEnd } = reply.header;
        if (error) throw errorIn(error);
        if (isEnd) return;
        if (tally) onTally(tally);
        else yield reply;
      }
    }
    async function answerTo(...request: Parameters<typeof command>): Promise<Reply> {
      let answer: Reply = {};
      for await (const { header } of command(...request)) answer = header;
      return answer;
    }
    const partsOf = ({ tasks }: TaskSet) => tasks.map((bytes) => ({ bytes }));
    try {
      const { slots = 1 } = await answerTo({ command: 'begin' }, [{ bytes: job }]);
      return {
        slots,
        send: async (stage, parcels, partitions) =>
          void (await answerTo({ command: 'send', stage, partitions }, parcels)),
        async shuffle(tasks, partitions) {
          await answerTo({ command: 'shuffle', stage: tasks.stage, inputs: tasks.inputs, partitions }, partsOf(tasks));
        },
        async *collect(tasks) {
          for await (const { body } of command(
            { command: 'collect', stage: tasks.stage, inputs: tasks.inputs, held: tasks.heldTasks },
            partsOf(tasks),
          ))
            yield { partition: 0, bytes: body };
        },
        end,
      };
    } catch (error) {
      end();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.#application?.stop();
  }

  /** After one has ended, the next job starts another. */
  #start(): Application {
    const application = new Application(this.options, this.settings);
    this.#application = application;
    void application.ended.then(() => {
      this.#application = undefined;
    });
    return application;
  }
}
