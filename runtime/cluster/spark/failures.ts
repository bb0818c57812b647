import { type ErrorCode, SinterError } from '../../../ir/errors.ts';
import { Misjudgement } from '../../../ir/sources/misjudgement.ts';

// Spark hands the failure of a task to the driver as a part of a long text. So the error goes as one word.

interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly position?: number;
  readonly isMisjudgement?: boolean;
}

export function wordFor(error: unknown): string {
  const { code, message, position }: Failure =
    error instanceof SinterError ? error : { code: 'INTERNAL', message: `internal error on an executor: ${error}` };
  const failure: Failure = { code, message, position, isMisjudgement: error instanceof Misjudgement };
  return `sinter-error-${Buffer.from(JSON.stringify(failure)).toString('hex')}`;
}

/** The error that an executor has thrown, or else what Spark says has gone wrong. */
export function errorIn(report: string): SinterError {
  const [, word] = /sinter-error-([\da-f]+)/.exec(report) ?? [];
  if (!word) return new SinterError('IO_ERROR', `the Spark job failed: ${causeIn(report)}`, { cause: report });
  const { code, message, position, isMisjudgement }: Failure = JSON.parse(Buffer.from(word, 'hex').toString());
  return isMisjudgement ? new Misjudgement(message) : new SinterError(code, message, { position });
}

const MAX_CAUSE_LENGTH = 500;

/** The line of a log or a stack trace that tells most. */
export function causeIn(report: string): string {
  const lines = report.split('\n').filter((line) => /^\S/.test(line));
  const found = [/^RuntimeError: /, /^(: )?[\w.]*SparkException: /, /Error\b|Exception\b/]
    .map((pattern) => lines.find((line) => pattern.test(line)))
    .find(Boolean);
  return (found ?? lines.at(-1) ?? 'it gave no reason').replace(/^(RuntimeError)?: /, '').slice(0, MAX_CAUSE_LENGTH);
}
