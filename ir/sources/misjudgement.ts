import { SinterError } from '../errors.ts';

/**
 * A scan has met a value that contradicts what its source assumed when the statement was planned, such as a guessed
 * type or a file's own statistics. The source has learnt better, so the statement is bound and run again. One that has
 * handed on rows cannot be, and fails with this error.
 */
export class Misjudgement extends SinterError {
  constructor(message: string) {
    super('INVALID_FILE', message);
  }
}
