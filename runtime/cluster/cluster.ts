/** Rows on their way between stages. A cluster sees only the partition that they are for. */
export interface Parcel {
  readonly partition: number;
  readonly bytes: Uint8Array;
}

/**
 * Whatever schedules tasks, moves parcels, and runs a task again when a machine fails. It knows nothing of SQL: a job,
 * a task and a parcel are bytes, which it hands to an `Executor`.
 */
export interface Cluster {
  /** The signal cancels the job, whose calls then fail. */
  startJob(
    description: Uint8Array,
    signal: AbortSignal | undefined,
    onTally: (tally: Tally) => void,
  ): Promise<ClusterJob>;
  close(): Promise<void>;
}

/** The tasks of a stage that have ended so far, and the bytes of their parcels. */
export interface Tally {
  readonly stage: number;
  readonly tasks: number;
  readonly bytes: number;
}

/** A stage on the executors. */
export interface TaskSet {
  readonly stage: number;
  readonly tasks: readonly Uint8Array[];
  /** The stages that it reads. Task `n` gets partition `n` of each that has partitions, and the whole of any other. */
  readonly inputs: readonly number[];
  /** The parcels of so many tasks may be held in memory while they are collected. */
  readonly heldTasks: number;
}

/** One statement on a cluster. Each call ends before the next is made. */
export interface ClusterJob {
  /** How many tasks can run at once. */
  readonly slots: number;
  /** Keeps parcels from the driver as the output of a stage. */
  send(stage: number, parcels: readonly Parcel[], partitions?: number): Promise<void>;
  /** Keeps the parcels of some tasks as their stage's output. They may be run only once that is read. */
  shuffle(tasks: TaskSet, partitions: number): Promise<void>;
  /** Runs some tasks, and gives the parcels of one successful run of each. */
  collect(tasks: TaskSet): AsyncIterable<Parcel>;
  /** Stops what still runs, and frees all that was kept. */
  end(): void;
}
