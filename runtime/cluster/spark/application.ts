import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SinterError } from '../../../ir/errors.ts';
import { removeAtExit } from '../../platform/node/leftovers.ts';
import type { ClusterSettings } from '../conf.ts';
import type { SparkOptions } from '../options.ts';
import { causeIn } from './failures.ts';

/** Spark's limit on results guards its driver's heap, but would refuse one that Sinter can take. */
const DEFAULT_CONF = {
  'spark.app.name': 'Sinter',
  'spark.driver.maxResultSize': '0',
  'spark.ui.showConsoleProgress': 'false',
};

const MAY_BE_SECRET = /^spark\.executorEnv\.|secret|password|token|access[._]?key/i;

/** What glue.py prints once it listens. */
const READY = 'sinter-is-ready';

const KEPT_LOG_LENGTH = 2 ** 15;
const STOP_MS = 10_000;

const missing = (message: string): SinterError => new SinterError('IO_ERROR', message);

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A program on the PATH, or in the `bin` of a folder that a variable names. */
function programAt(name: string, home: string): string | undefined {
  const { PATH = '', [home]: root } = process.env;
  const folders = [...PATH.split(delimiter).filter(Boolean), ...(root ? [join(root, 'bin')] : [])];
  return folders.map((folder) => join(folder, name)).find(isProgram);
}

/** Spark prefers JAVA_HOME to the PATH. Its `spark-env.sh` may set another, so a wrong one counts only after a failure. */
function failureToStart(log: string): SinterError {
  const { JAVA_HOME } = process.env;
  return JAVA_HOME && !isProgram(join(JAVA_HOME, 'bin', 'java')) && log.includes(JAVA_HOME)
    ? missing(`Java is missing: JAVA_HOME is "${JAVA_HOME}", which has no bin/java`)
    : missing(`Spark did not start: ${causeIn(log)}`);
}

/** The files that the executors get, each by its name there: the Node build, and the compiler for users' functions. */
function packageContents(own: string): Record<string, string> {
  const compiler = dirname(createRequire(import.meta.url).resolve('typescript'));
  const within = (folder: string, wanted: RegExp, there: string) =>
    readdirSync(folder).flatMap((name) => (wanted.test(name) ? [[there + name, join(folder, name)]] : []));
  return Object.fromEntries([
    ...within(own, /\.(cjs|wasm)$|^node-worker\.js$/, 'dist/node/'),
    ...within(join(own, '../..'), /^package\.json$/, ''),
    ...within(compiler, /^(typescript\.js|lib\.(es|decorators).*\.d\.ts)$/, 'node_modules/typescript/lib/'),
    ...within(dirname(compiler), /^package\.json$/, 'node_modules/typescript/'),
  ]);
}

/** A run of `spark-submit` on glue.py. It ends when its first connection closes, so it never outlives this process for long. */
export class Application {
  /** Settles once it takes jobs. */
  readonly ready: Promise<void>;
  readonly ended: Promise<void>;
  readonly #folder: string;
  readonly #process: ChildProcess;
  #lifeline: Socket | undefined;
  #log = '';

  constructor({ master, conf }: SparkOptions, { executor, node }: ClusterSettings) {
    const submit = programAt('spark-submit', 'SPARK_HOME');
    if (!submit) throw missing('Spark is missing: spark-submit is neither on the PATH nor in SPARK_HOME');
    if (!programAt('java', 'JAVA_HOME')) throw missing('Java is missing: Spark needs java on the PATH or in JAVA_HOME');
    const own = dirname(fileURLToPath(import.meta.url));
    if (!existsSync(join(own, 'glue.py')))
      throw new SinterError(
        'UNSUPPORTED',
        'Spark needs the files of the package sinterdb, so leave that out of the bundle',
      );
    this.#folder = mkdtempSync(join(tmpdir(), 'sinter-spark-'));
    const forget = removeAtExit(this.#folder);
    // Every user of the machine could read credentials among a process's arguments.
    const all = Object.entries({ ...DEFAULT_CONF, ...conf });
    const secrets = all.filter(([key]) => MAY_BE_SECRET.test(key));
    const settings = all.filter(([key]) => !MAY_BE_SECRET.test(key)).flatMap((pair) => ['--conf', pair.join('=')]);
    const setup = { options: executor, node, driverNode: process.execPath, secrets, files: packageContents(own) };
    writeFileSync(join(this.#folder, 'setup.json'), JSON.stringify(setup));
    // In a group of its own it does not hear the terminal's Ctrl-C, which is to cancel only a job.
    const child = spawn(submit, ['--master', master, ...settings, join(own, 'glue.py'), this.#folder], {
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.#process = child;
    this.ended = new Promise<void>((resolve) => child.on('close', () => resolve()).on('error', () => resolve())).then(
      () => {
        rmSync(this.#folder, { recursive: true, force: true });
        forget();
      },
    );
    this.ready = new Promise((resolve, reject) => {
      const hear = (chunk: Buffer) => {
        this.#log = (this.#log + chunk).slice(-KEPT_LOG_LENGTH);
        if (this.#lifeline || !this.#log.includes(READY)) return;
        this.#lifeline = this.connect().unref();
        this.#keepsProcessAlive(false);
        resolve();
      };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', hear);
      void this.ended.then(() => reject(failureToStart(this.#log)));
    });
  }

  connect(): Socket {
    return connect(join(this.#folder, 'socket')).on('error', () => {});
  }

  async stop(): Promise<void> {
    const signal = (name: NodeJS.Signals) => {
      const { pid, exitCode, signalCode } = this.#process;
      if (pid && exitCode === null && !signalCode) process.kill(-pid, name);
    };
    this.#keepsProcessAlive(true);
    if (this.#lifeline) this.#lifeline.destroy();
    else signal('SIGTERM');
    const timer = setTimeout(signal, STOP_MS, 'SIGKILL');
    await this.ended;
    clearTimeout(timer);
  }

  #keepsProcessAlive(keeps: boolean): void {
    const { stdout, stderr } = this.#process;
    for (const handle of [this.#process, stdout as Socket, stderr as Socket]) handle[keeps ? 'ref' : 'unref']();
  }
}
