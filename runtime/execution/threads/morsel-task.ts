import { PREPARING } from '../../../codegen/abi/site-table.ts';
import { HOST_MATH } from '../../../ir/expressions/primitives/host-math.ts';
import { environmentIn } from '../../../ir/prebuilt/environment.ts';
import { type ImportedSets, withSets } from '../../../ir/prebuilt/modules.ts';
import { RecentlyUsed } from '../../recently-used.ts';
import { type BulkOperation, runBulkOperation } from './bulk-memory.ts';
import { MorselQueue, type QueuedMorsel } from './morsel-queue.ts';
import { loadPageReading, pageReadingIn } from './page-reading.ts';
import type { TaskContext } from './protocol.ts';

/**
 * One worker's part in a job: to run morsels from its queue until the job ends. A message takes as long as a morsel,
 * so there is one task for all of them. The worker knows nothing of queries: it shares the memory and the compiled
 * modules, calls what the morsels name, and passes every call of the host to the main thread.
 */
export interface MorselTask extends LocalState {
  readonly memory: WebAssembly.Memory;
  /** The routines that the modules import. */
  readonly library: WebAssembly.Module;
  /** Their host functions are numbered on from one module to the next. */
  readonly modules: readonly SharedModule[];
  /** The functions that morsels refer to, each with its place in `modules`. A bulk operation has none. */
  readonly entries: readonly { readonly name: string; readonly module: number | undefined }[];
  /** The memory of the {@link MorselQueue}. */
  readonly queue: SharedArrayBuffer;
  /** Present if the functions may read pages. */
  readonly pageCodecs: readonly string[] | undefined;
  readonly threads: number;
  readonly thread: number;
}

interface SharedModule {
  readonly id: number;
  readonly wasm: WebAssembly.Module;
  readonly sets: ImportedSets;
  /** The modules of stages, by the names that it imports them under. */
  readonly stages: readonly { readonly name: string; readonly wasm: WebAssembly.Module }[];
  /** The names of its host functions. */
  readonly imports: readonly string[];
}

/** Where a thread's own state in a job lies. */
export interface LocalState {
  /** The address of its frame for each function. */
  readonly frames: readonly number[];
  /** The address of the word that says how many bytes its store holds. */
  readonly usedAt: number;
}

/** Enough for the queries that an application repeats. An instance keeps its module's code alive, so there is a bound. */
const MAX_INSTANCES = 256;

/** A worker that calls the host more often in one morsel is slower than the main thread alone, and leaves the job. */
const MAX_HOST_CALLS = 64;

const instances = new RecentlyUsed<WebAssembly.Exports>(MAX_INSTANCES);
/** A worker serves one database, and so one memory and one library. */
let routines: WebAssembly.Exports | undefined;

// Instances outlive a task, so their imports go through these, which each task sets.
let callHost: (hostFunction: number, argument: number) => void;
let suspend: () => void;

const routinesOf = ({ memory, library }: MorselTask): WebAssembly.Exports =>
  (routines ??= new WebAssembly.Instance(library, { env: { memory } }).exports);

function exportsOf(task: MorselTask, { id, wasm, sets, stages, imports }: SharedModule): WebAssembly.Exports {
  const known = instances.get(String(id));
  if (known) return known;
  const [{ memory }, library] = [task, routinesOf(task)];
  const host = Object.fromEntries(imports.map((name, at) => [name, (argument: number) => callHost(at, argument)]));
  const env = { ...environmentIn(memory), read_pages: pageReadingIn(memory), suspend: () => suspend() };
  const linked: WebAssembly.Imports = { env, host, math: HOST_MATH, library };
  for (const { name, wasm } of stages)
    linked[name] =
      instances.get(name) ?? instances.set(name, new WebAssembly.Instance(wasm, { env: { memory }, library }).exports);
  return instances.set(String(id), new WebAssembly.Instance(wasm, withSets(linked, sets)).exports);
}

/** Blocks its thread until the task ends, so only a worker runs it. */
export async function runMorsels(task: MorselTask, { cancellation }: TaskContext): Promise<undefined> {
  const { memory, modules, entries, frames, usedAt, thread } = task;
  if (task.pageCodecs) await loadPageReading(task.pageCodecs);
  const queue = new MorselQueue(task.threads, task.queue, cancellation);
  // A thread may learn late that another has grown the memory. Growing it by nothing brings it up to date.
  const catchUp = () => memory.buffer.byteLength < queue.memoryBytes && memory.grow(0);
  // A worker has no event loop to attend to, so in a long row it only looks whether to go on.
  suspend = () => cancellation.check();
  const imports = modules.flatMap((module) => module.imports);
  let [hostCalls, firstImport] = [0, 0];
  callHost = (hostFunction, argument) => {
    if (!imports[firstImport + hostFunction].startsWith(PREPARING)) hostCalls++;
    for (;;) {
      const answer = queue.hostCalls[thread].call(firstImport + hostFunction, argument);
      if (answer === 'refused') throw new Error('the main thread refused a call');
      catchUp();
      if (answer === 'done') return;
      if (answer !== 'again') runBulkOperation(routinesOf(task), answer.operation, answer.args);
    }
  };
  const run = ({ entry, frame, args }: QueuedMorsel): number => {
    catchUp();
    hostCalls = 0;
    const { name, module } = entries[entry];
    if (module === undefined) runBulkOperation(routinesOf(task), name as BulkOperation, args);
    else {
      firstImport = modules.slice(0, module).reduce((count, { imports }) => count + imports.length, 0);
      (exportsOf(task, modules[module])[name] as (...args: number[]) => void)(frame, frames[entry], ...args);
    }
    return new DataView(memory.buffer).getUint32(usedAt, true);
  };
  while (!cancellation.isRequested && hostCalls <= MAX_HOST_CALLS) {
    queue.signals.pollOrWait(thread, Infinity, () => queue.runNext(thread, run) || cancellation.isRequested);
  }
}
