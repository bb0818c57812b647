import { SinterError } from '../ir/errors.ts';
import { textTooLong } from '../ir/long-text.ts';

/** JavaScript engines report exhausted resources only through the wording of their messages. */
export function asSinterError(cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  if (/call stack|too much recursion/i.test(message)) {
    return new SinterError('LIMIT_EXCEEDED', 'the statement is nested too deeply', { cause });
  }
  if (/cannot create a string longer/i.test(message)) return textTooLong();
  if (/allocation failed|out of memory|maximum size|invalid (string|array|typed array) length/i.test(message)) {
    return new SinterError('OUT_OF_MEMORY', `out of memory: ${message}`, { cause });
  }
  return new SinterError('INTERNAL', `internal error: ${message}`, { cause });
}
