import { byId, element } from './dom.ts';
import { messageOf } from './failures.ts';

/** Adds an error under the editor, and brings it into view. */
export function showError(error: unknown): void {
  add(byId('error'), messageOf(error));
  byId('error').scrollIntoView({ block: 'nearest' });
}

/** Adds a notice above the result. */
export const showNotice = (notice: string): void => add(byId('notices'), notice);

export function clearMessages(): void {
  for (const id of ['error', 'notices']) byId(id).replaceChildren();
}

function add(list: HTMLElement, text: string): void {
  if (![...list.children].some(({ textContent }) => textContent === text)) list.append(element('p', '', text));
}

/** Shows the failures that nothing else has caught. */
export function showStrayErrors(): void {
  addEventListener('error', ({ error }) => error && showError(error));
  addEventListener('unhandledrejection', ({ reason }) => showError(reason));
}
