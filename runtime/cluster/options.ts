/** The `spark` option of `Database.open`. */
export interface SparkOptions {
  /** What `spark-submit --master` takes. With `in-process`, the same stages run in this process, without Spark. */
  readonly master: string;
  /** Spark's settings, and Sinter's own under `spark.sinter`. */
  readonly conf?: Readonly<Record<string, string>>;
  /** Hears of a stage on the executors when it starts, and as its tasks end. */
  readonly onStage?: (progress: StageProgress) => void;
}

/** How far one stage of a query has come. */
export interface StageProgress {
  /** Its number in `EXPLAIN`. */
  readonly stage: number;
  readonly stages: number;
  readonly tasksDone: number;
  readonly tasks: number;
}
