import type { ErrorCode } from '../../ir/errors.ts';
import type { MemoryUsage } from '../connection.ts';
import type { QueryProgress } from '../execution/progress.ts';
import type { Listeners, Progress } from '../external/access.ts';
import type { Service } from './service.ts';

// What the page and the engine's worker say to each other. A connection on the page does no work of its own: it calls the
// methods of its Service in the worker, whose connection gives the calls their turns in the order in which they were sent.

/** The page's number for something that cannot be copied, and so stays on one side. */
export type Handle = number;

/** The handle of the connection that is the Database itself. */
export const DATABASE: Handle = 0;

/** Options, with a handle in place of their signal and their listeners. */
export interface SentOptions {
  readonly handle: Handle;
  readonly plain: object;
  readonly listeners: readonly (keyof Listeners)[];
  readonly signal: 'none' | 'live' | 'aborted';
}

export interface Request {
  readonly id: number;
  /** The connection that it is for. */
  readonly target: Handle;
  readonly method: keyof Service;
  readonly args: readonly unknown[];
}

/** What the page must be able to tell without waiting. Every reply renews it. */
export interface Status {
  readonly inTransaction: boolean;
  readonly memory: MemoryUsage;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly position: number | undefined;
}

export type Message =
  | { readonly kind: 'returned'; readonly id: number; readonly status?: Status; readonly value: unknown }
  | { readonly kind: 'threw'; readonly id: number; readonly status?: Status; readonly failure: Failure }
  | { readonly kind: 'onNotice'; readonly handle: Handle; readonly value: string }
  | { readonly kind: 'onProgress'; readonly handle: Handle; readonly value: Progress }
  | { readonly kind: 'onQueryProgress'; readonly handle: Handle; readonly value: QueryProgress };
