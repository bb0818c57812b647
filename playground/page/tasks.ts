import { byId } from './dom.ts';
import { showError } from './messages.ts';

/** Something that the page is busy with. */
export interface PageTask {
  readonly signal: AbortSignal;
  /** Says what is being done, and perhaps how much of it is. */
  report(activity: string, done?: number): void;
}

type Work = (task: PageTask) => Promise<void>;

/** The tasks that run or wait, each with what it last reported. */
const unfinished = new Map<AbortController, string>();
let last: Promise<void> = Promise.resolve();
let queued = 0;
let idleTask: AbortController | undefined;

/** Does some work after all that was queued earlier. The work is skipped if it is cancelled while it waits. */
export function perform(work: Work): Promise<void> {
  idleTask?.abort();
  queued++;
  last = start(new AbortController(), last, work).finally(() => queued--);
  return last;
}

/** Does some work that changes no table, and so need not wait. */
export const performAtOnce = (work: Work): Promise<void> => start(new AbortController(), Promise.resolve(), work);

/** Does some work that nobody waits for, once the queue is empty. It gives way to whatever is queued next. */
export function performWhileIdle(work: Work): void {
  idleTask?.abort();
  idleTask = new AbortController();
  void start(idleTask, last, async (task) => (queued > 0 ? undefined : work(task)), 'quietly');
}

async function start(controller: AbortController, turn: Promise<void>, work: Work, manner?: 'quietly'): Promise<void> {
  const { signal } = controller;
  const report = (activity: string, done?: number): void => {
    if (!unfinished.has(controller)) return;
    unfinished.set(controller, done === undefined ? `${activity}…` : `${activity}: ${Math.round(100 * done)}%`);
    showStatus();
  };
  unfinished.set(controller, '');
  showStatus();
  try {
    await turn;
    signal.throwIfAborted();
    await work({ signal, report });
  } catch (error) {
    if (!signal.aborted) showError(error);
    else if (!manner) showError('Cancelled.');
  }
  unfinished.delete(controller);
  showStatus();
}

function showStatus(): void {
  const activity = [...unfinished.values()].findLast(Boolean) ?? '';
  byId('status').textContent = activity && queued > 1 ? `${activity} · ${queued - 1} waiting` : activity;
  byId<HTMLButtonElement>('cancel').disabled = unfinished.size === 0;
  document.body.ariaBusy = String(unfinished.size > 0);
}

byId('cancel').onclick = () => {
  for (const controller of unfinished.keys()) controller.abort();
};
