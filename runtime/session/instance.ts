import { SinterError } from '../../ir/errors.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { UserFunctions } from '../api/typescript/functions.ts';
import type { Driver } from '../cluster/driver.ts';
import { unlessCancelled } from '../concurrency/cancellation.ts';
import { JobQueue } from '../concurrency/job-queue.ts';
import { MemoryContention } from '../concurrency/memory-contention.ts';
import { Pacer } from '../concurrency/pacer.ts';
import { AdaptivePolicy } from '../execution/adaptive/policy.ts';
import { COMPILER_MODULE } from '../execution/compiled/compiler-module.ts';
import type { CompiledEngine } from '../execution/compiled/engine.ts';
import { TaskScheduler } from '../execution/threads/task-scheduler.ts';
import { RegisteredFiles } from '../external/registered.ts';
import type { S3Settings } from '../external/remote/s3-settings.ts';
import { withUrls } from '../external/remote/url-files.ts';
import { ParquetCache } from '../external/tables/parquet-cache.ts';
import type { OpenOptions } from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import { LastingPlans } from '../statement/binding/lasting/lasting-plans.ts';
import { Parser } from '../statement/binding/parser.ts';
import { PlanCache } from '../statement/binding/plan-cache.ts';
import { type Rehearsing, WarmUp } from '../warm-up/warm-up.ts';
import { Attachments } from './attachments.ts';
import { Follower } from './follower.ts';
import { WriteLock } from './write-lock.ts';

/** The options that hold for all sessions of an instance. */
export type InstanceOptions = OpenOptions & {
  /** Without it, the instance does not warm up. */
  readonly rehearsal?: Rehearsing;
};

/**
 * An open database: all that its sessions share. It closes when the last of them does.
 *
 *     Instance                 memory, committed catalog, workers, caches of plans and code, functions, files
 *     └─ Session               settings, temporary tables, queue of calls, open streams
 *        ├─ Transaction        write lock, uncommitted catalog, start time
 *        └─ StatementContext   signal, stats, notices
 */
export class Instance {
  readonly storage: Storage;
  readonly memory: Memory;
  readonly platform: Platform;
  readonly readOnly: boolean;
  readonly fileAccess: boolean;
  /** Present if the database is a file that another may write. */
  readonly follower: Follower | undefined;
  readonly attachments = new Attachments();
  readonly registeredFiles = new RegisteredFiles();
  readonly functions = new UserFunctions();

  readonly parser = new Parser();
  readonly plans = new PlanCache();
  readonly binder = new LastingPlans(this.functions, this.plans);
  readonly policy = new AdaptivePolicy(COMPILER_MODULE);

  readonly parquetCache: ParquetCache;
  readonly scheduler: TaskScheduler;
  readonly pacer: Pacer;
  readonly contention: MemoryContention;
  readonly warmUp: WarmUp;
  /** Whatever may change the committed catalog holds this: a transaction, or a checkpoint. */
  readonly writeLock = new WriteLock();
  /** Queries that spill take turns, because each can use all the memory that is free. */
  readonly spillLock = new JobQueue();

  /** The way to the cluster, if the database has one. It is loaded by the first statement that reads a file. */
  readonly driver: (() => Promise<Driver>) | undefined;

  #driver: Promise<Driver> | undefined;
  /** Absent if SQL may not use the network. */
  readonly #s3: S3Settings | undefined;
  #compiler: CompiledEngine | undefined;
  #sessions = 0;

  constructor(host: Platform, storage: Storage, options: InstanceOptions = {}) {
    const { readOnly = false, fileAccess = true, networkAccess = false, s3, rehearsal } = options;
    this.storage = storage;
    this.memory = storage.memory;
    this.readOnly = readOnly;
    this.follower = storage.followedFile && new Follower(storage, storage.followedFile, options.follow ?? false);
    this.fileAccess = fileAccess;
    this.#s3 = networkAccess ? { ...s3 } : undefined;
    this.platform = host;
    this.parquetCache = new ParquetCache(storage.memory);
    this.scheduler = new TaskScheduler(host.threads);
    this.pacer = new Pacer(host);
    this.contention = new MemoryContention(storage.memory);
    this.warmUp = new WarmUp(this, rehearsal);
    const [{ spark }, { openDriver }] = [options, host];
    this.driver = spark && openDriver && (() => (this.#driver ??= openDriver(spark, options)));
  }

  /** The compiled engine with its code cache, which is loaded at its first use. The signal ends only the wait. */
  async compiler(signal?: AbortSignal): Promise<CompiledEngine> {
    return this.#compiler ?? unlessCancelled(this.#loadCompiler(), signal);
  }

  /** The host as one statement sees it, with registered files and URLs among its files; absent if SQL may use none. */
  hostOfFiles(signal: AbortSignal | undefined): Platform | undefined {
    if (!this.fileAccess) return undefined;
    return { ...this.platform, dataFiles: this.registeredFiles.before(withUrls(this.platform, this.#s3, signal)) };
  }

  /** The transactions from whose functions the current call was made, as far as the host can tell. */
  get enclosing(): readonly object[] {
    return this.platform.callers?.current() ?? [];
  }

  get isCalledByLockHolder(): boolean {
    return this.enclosing.some((transaction) => transaction === this.writeLock.holder);
  }

  /** Counts a session that opens. */
  retain(): void {
    this.#sessions++;
  }

  /** Counts a session that has closed. After the last, ends the workers and lets go of the file. */
  async release(): Promise<void> {
    if (--this.#sessions > 0) return;
    this.warmUp.close();
    this.scheduler.close();
    await this.attachments.close();
    await Promise.all([
      this.storage.close(),
      this.#driver?.then(
        (driver) => driver.close(),
        () => {},
      ),
    ]);
  }

  async #loadCompiler(): Promise<CompiledEngine> {
    const { CompiledEngine } = await COMPILER_MODULE.load();
    // In a new process each of these takes tens of milliseconds: the import, the engine's library, the first query.
    await this.pacer.yieldIfDue();
    this.#compiler ??= new CompiledEngine(this.memory, this.scheduler);
    await this.pacer.yieldIfDue();
    return this.#compiler;
  }
}

/** Refuses a write to a database, opened or attached, that is only read. */
export function checkWritable({ readOnly }: { readonly readOnly: boolean }): void {
  if (readOnly) throw new SinterError('READ_ONLY', 'cannot write: the database is open read-only');
}
