/** What decides where a plan is cut, and how finely its stages are divided. None of it changes a result. */
export interface StageSizes {
  /** The most bytes that are sent to every task. */
  readonly broadcastBytes: number;
  /** The driver reads files of up to so many rows itself, if the query has far larger ones. */
  readonly smallRows: number;
  /** About how many rows of files a task reads at most. */
  readonly taskRows: number;
  /** About how many bytes a partition of an exchange holds at most. */
  readonly partitionBytes: number;
}

export const DEFAULT_SIZES: StageSizes = {
  broadcastBytes: 2 ** 26,
  smallRows: 2 ** 18,
  taskRows: 2 ** 24,
  partitionBytes: 2 ** 28,
};

/** So few bytes are not worth a stage on the executors. */
export const trivialBytes = ({ broadcastBytes }: StageSizes): number => broadcastBytes / 16;
