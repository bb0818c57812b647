import { byId } from './dom.ts';

/** Something that the page is busy with. */
export interface PageTask {
  readonly signal: AbortSignal;
  /** Says what is being done, and perhaps how much of it is. */
  report(activity: string, done?: number): void;
}

const cancel = byId<HTMLButtonElement>('cancel');
let last: Promise<void> = Promise.resolve();
let waiting = 0;

function report(activity: string, done?: number): void {
  byId('status').textContent = done === undefined ? `${activity}…` : `${activity}: ${Math.round(100 * done)}%`;
}

/** Does some work after all that was asked for earlier, and shows its progress and its failure. */
export function perform(work: (task: PageTask) => Promise<void>): void {
  waiting++;
  document.body.ariaBusy = 'true';
  last = last.then(async () => {
    const controller = new AbortController();
    Object.assign(cancel, { disabled: false, onclick: () => controller.abort() });
    byId('error').textContent = '';
    try {
      await work({ signal: controller.signal, report });
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      byId('error').textContent = controller.signal.aborted ? 'Cancelled.' : message;
    }
    cancel.disabled = true;
    byId('status').textContent = '';
    document.body.ariaBusy = String(--waiting > 0);
  });
}
