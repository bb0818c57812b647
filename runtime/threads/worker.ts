import { HOST_MATH } from '../../ir/expressions/primitives/host-math.ts';
import { PAGE_BYTES } from '../../storage/memory.ts';
import { RecentlyUsed } from '../recently-used.ts';
import { Board, type Task } from './board.ts';
import { doChore, withChores } from './chores.ts';

/**
 * Asks a worker to take tasks from a board until it is closed. A worker knows nothing of queries: it shares the
 * memory and the compiled module, calls what the tasks name, and passes every call of the host to the main thread.
 */
export interface Invitation extends Seat {
  readonly memory: WebAssembly.Memory;
  /** The routines that the module imports. */
  readonly library: WebAssembly.Module;
  readonly module: WebAssembly.Module;
  readonly moduleId: number;
  /** The names of the module's imports, and of the functions that tasks refer to. */
  readonly imports: readonly string[];
  readonly entries: readonly string[];
  readonly board: SharedArrayBuffer;
  readonly threads: number;
  readonly thread: number;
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

function exportsOf({ memory, library, module, moduleId, imports }: Invitation): WebAssembly.Exports {
  const host = Object.fromEntries(imports.map((name, at) => [name, (argument: number) => askMainThread(at, argument)]));
  const env = { memory, suspend: () => leaveIfClosed() };
  routines ??= new WebAssembly.Instance(library, { env }).exports;
  const linked = { env, host, math: HOST_MATH, library: routines };
  const instantiate = () => new WebAssembly.Instance(module, linked);
  return instances.get(String(moduleId)) ?? instances.set(String(moduleId), withChores(memory, instantiate().exports));
}

/** Serves one job, on a worker. */
export function attend(invitation: Invitation): void {
  const { memory, entries, frames, usedAt, thread } = invitation;
  const board = new Board(invitation.threads, invitation.board);
  // A thread may learn late that another has grown the memory. Growing it by nothing brings it up to date.
  const catchUp = () => memory.buffer.byteLength < board.pages * PAGE_BYTES && memory.grow(0);
  leaveIfClosed = () => {
    if (board.isClosed) throw new Error(GIVEN_UP);
  };
  let requests = 0;
  askMainThread = (hostFunction, argument) => {
    requests++;
    for (;;) {
      const answer = board.ask(thread, hostFunction, argument);
      if (!answer) throw new Error(GIVEN_UP);
      catchUp();
      if (answer === 'done') return;
      if (answer !== 'again') doChore(memory, answer.chore, answer.args);
    }
  };
  let exports: WebAssembly.Exports | undefined;
  const run = ({ entry, frame, args }: Task): number => {
    catchUp();
    requests = 0;
    exports ??= exportsOf(invitation);
    (exports[entries[entry]] as (...args: number[]) => void)(frame, frames[entry], ...args);
    return new DataView(memory.buffer).getUint32(usedAt, true);
  };
  try {
    while (!board.isClosed && requests <= MAX_REQUESTS)
      board.lookOrWait(thread, Infinity, () => board.work(thread, run) || board.isClosed);
  } catch {
    // The board shows the failure, and the main thread reports it.
  }
}
