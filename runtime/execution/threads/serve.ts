import type { Performer } from '../../../storage/internal/loading/performer.ts';
import type { Task } from '../../../storage/internal/loading/task.ts';
import { attend, type Invitation } from './worker.ts';

/** Asks a worker for the outcome of a load's task. With none, the answer tells that the worker is ready for them. */
export interface LoadRequest {
  readonly loading: Task | undefined;
}

/** A worker that only serves queries starts sooner without the readers and encoders. */
let performer: Promise<Performer> | undefined;

/** Handles one message, on a worker. */
export function serve(message: Invitation | LoadRequest, answer: (outcome: unknown) => void): void {
  if (!('loading' in message)) attend(message);
  else {
    performer ??= import('../../../storage/internal/loading/performer.ts').then(({ Performer }) => new Performer());
    performer.then((ready) => message.loading && ready.perform(message.loading)).then(answer);
  }
}
