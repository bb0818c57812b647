import { invalidArgument } from '../../ir/errors.ts';
import { checkOptions, TRANSACTION_RULES } from '../option-rules.ts';
import type { TransactionOptions } from '../options.ts';

export function checkTransaction(work: unknown, options: TransactionOptions): void {
  if (typeof work !== 'function') throw invalidArgument('a transaction takes a function');
  checkOptions(options, TRANSACTION_RULES);
}

/** Runs a transaction's function, and ends the transaction. Whatever the function throws comes out as it is. */
export async function inScope<T>(work: () => T | Promise<T>, end: (commits: boolean) => Promise<void>): Promise<T> {
  let outcome: T;
  try {
    outcome = await work();
  } catch (error) {
    await end(false).catch(() => {});
    throw error;
  }
  await end(true);
  return outcome;
}
