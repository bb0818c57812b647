import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UsageError } from '../../cli/failures.ts';
import type { Answer } from '../../ssb/answer.ts';
import type { Outcome, Settings, Task } from './contender-process.ts';

/** A build of the package, or DuckDB, which has no `entry`. */
export interface Build {
  readonly name: string;
  readonly entry?: string;
}

export const DUCKDB: Build = { name: 'DuckDB' };

/** The build in a clone or an installed package. */
export function buildIn(folder: string, name: string): Build {
  const entry = resolve(folder, 'dist/node/index.js');
  if (!existsSync(entry)) throw new UsageError(`${entry} does not exist; run "npm run build" in ${resolve(folder)}`);
  return { name, entry: pathToFileURL(entry).href };
}

/** The build in this clone. This file runs from dist/bench/headline. */
export const ownBuild = (): Build => buildIn(fileURLToPath(import.meta.resolve('../../..')), 'Sinter');

/**
 * An engine in a process of its own. That stands still between its turns, where the system allows, so that its work in
 * the background neither slows another engine nor is done off the clock.
 */
export class Contender {
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown>;

  private constructor(
    readonly build: Build,
    settings: Settings,
  ) {
    const script = fileURLToPath(import.meta.resolve('./contender-process.js'));
    this.#child = fork(script, [JSON.stringify(settings)], { serialization: 'advanced' });
    this.#ended = new Promise((ended) => this.#child.once('exit', ended));
  }

  static async start(build: Build, threads: number, memoryLimit?: number): Promise<Contender> {
    const contender = new Contender(build, { entry: build.entry, threads, memoryLimit });
    await contender.#reply();
    return contender;
  }

  perform(tasks: readonly Task[]): Promise<Outcome[]> {
    this.#child.send(tasks);
    this.#signal('SIGCONT');
    return this.#reply();
  }

  /** Runs one statement. */
  async exec(sql: string): Promise<Extract<Outcome, { answer: Answer }>> {
    const [outcome] = await this.perform([{ sql }]);
    if ('error' in outcome) throw new Error(`${this.build.name}: ${outcome.error}`);
    return outcome;
  }

  async close(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    this.#signal('SIGCONT');
    await this.#ended;
  }

  async #reply(): Promise<Outcome[]> {
    const message = await Promise.race([once(this.#child, 'message'), this.#ended.then(() => undefined)]);
    if (!message) throw new Error(`the process of ${this.build.name} has ended`);
    this.#signal('SIGSTOP');
    return message[0];
  }

  #signal(name: 'SIGSTOP' | 'SIGCONT'): void {
    if (process.platform !== 'win32') this.#child.kill(name);
  }
}
