import { HOST_MATH } from '../../../ir/expressions/primitives/host-math.ts';
import { PAGE_BYTES } from '../../../storage/memory/memory.ts';
import { RecentlyUsed } from '../../recently-used.ts';
import { Board, type Task } from './board.ts';
import { type ChoreName, doChore } from './chores.ts';

/**
 * Asks a worker to take tasks from a board until it is closed. A worker knows nothing of queries: it shares the
 * memory and the compiled module, calls what the tasks name, and passes every call of the host to the main thread.
 */
export interface Invitation extends Seat {
  readonly memory: WebAssembly.Memory;
  /** The routines that the modules import. */
  readonly library: WebAssembly.Module;
  /** Their calls of the host are numbered on from one module to the next. */
  readonly modules: readonly SharedModule[];
  /** The functions that tasks refer to, each with its place in `modules`. A chore has none. */
  readonly entries: readonly { readonly name: string; readonly module: number | undefined }[];
  readonly board: SharedArrayBuffer;
  readonly threads: number;
  readonly thread: number;
}

interface SharedModule {
  readonly id: number;
  readonly wasm: WebAssembly.Module;
  /** The names of its calls of the host. */
  readonly imports: readonly string[];
}

/** What is one thread's own in a job. */
export interface Seat {
  /** The address of its frame for each function. */
  readonly frames: readonly number[];
  /** The address of the word that says how many bytes its store holds. */
  readonly usedAt: number;
}

const MAX_INSTANCES = 64;

/** A worker that has to ask more often in one task is slower than the main thread alone, and leaves the job. */
const MAX_REQUESTS = 64;

const GIVEN_UP = 'the job was given up';

const instances = new RecentlyUsed<WebAssembly.Exports>(MAX_INSTANCES);
/** A worker serves one database, and so one memory and one library. */
let routines: WebAssembly.Exports | undefined;
let askMainThread: (hostFunction: number, argument: number) => void;

/** A worker has no event loop to attend to, so in place of suspending a long row it only looks whether to go on. */
let leaveIfClosed: () => void;

function exportsOf({ memory, library }: Invitation, { id, wasm, imports }: SharedModule): WebAssembly.Exports {
  const known = instances.get(String(id));
  if (known) return known;
  const host = Object.fromEntries(imports.map((name, at) => [name, (argument: number) => askMainThread(at, argument)]));
  const env = { memory, suspend: () => leaveIfClosed() };
  routines ??= new WebAssembly.Instance(library, { env }).exports;
  const linked = { env, host, math: HOST_MATH, library: routines };
  return instances.set(String(id), new WebAssembly.Instance(wasm, linked).exports);
}

/** Serves one job, on a worker. */
export function attend(invitation: Invitation): void {
  const { memory, modules, entries, frames, usedAt, thread } = invitation;
  const board = new Board(invitation.threads, invitation.board);
  // A thread may learn late that another has grown the memory. Growing it by nothing brings it up to date.
  const catchUp = () => memory.buffer.byteLength < board.pages * PAGE_BYTES && memory.grow(0);
  leaveIfClosed = () => {
    if (board.isClosed) throw new Error(GIVEN_UP);
  };
  let [requests, firstImport] = [0, 0];
  askMainThread = (hostFunction, argument) => {
    requests++;
    for (;;) {
      const answer = board.ask(thread, firstImport + hostFunction, argument);
      if (!answer) throw new Error(GIVEN_UP);
      catchUp();
      if (answer === 'done') return;
      if (answer !== 'again') doChore(memory, answer.chore, answer.args);
    }
  };
  const run = ({ entry, frame, args }: Task): number => {
    catchUp();
    requests = 0;
    const { name, module } = entries[entry];
    if (module === undefined) doChore(memory, name as ChoreName, args);
    else {
      firstImport = modules.slice(0, module).reduce((count, { imports }) => count + imports.length, 0);
      (exportsOf(invitation, modules[module])[name] as (...args: number[]) => void)(frame, frames[entry], ...args);
    }
    return new DataView(memory.buffer).getUint32(usedAt, true);
  };
  try {
    while (!board.isClosed && requests <= MAX_REQUESTS)
      board.lookOrWait(thread, Infinity, () => board.work(thread, run) || board.isClosed);
  } catch {
    // The board shows the failure, and the main thread reports it.
  }
}
