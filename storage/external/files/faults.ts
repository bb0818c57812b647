import { messageOf, SinterError } from '../../../ir/errors.ts';

/** Tells the user of something that was assumed or left out. */
export type Notify = (message: string) => void;

/** The error for a file that is not what it should be. */
export const invalidFile = (name: string, reason: string, cause?: unknown): SinterError =>
  new SinterError('INVALID_FILE', `${name}: ${reason}`, { cause });

/** The error for whatever a decoder throws. Libraries report damage through errors of every kind. */
export function damaged(name: string, format: string, cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  return invalidFile(name, `not valid ${format} (${messageOf(cause)})`, cause);
}

/** The same error, but with the place in which it arose. */
export const placed = (place: string, error: unknown): unknown =>
  error instanceof SinterError && error.code !== 'CANCELLED'
    ? new SinterError(error.code, `${place}: ${error.message}`, { cause: error.cause })
    : error;

/** What some work has to say about bad input. */
export function faultOf(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof SinterError) return error.message;
    throw error;
  }
}
