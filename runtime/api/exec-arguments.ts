import type { QueryOptions } from '../options.ts';

/** What `exec` takes after its script. */
export type ExecArguments = [first?: readonly unknown[] | QueryOptions, second?: QueryOptions];

export function execArguments([first = {}, second = {}]: ExecArguments): [readonly unknown[], QueryOptions] {
  return Array.isArray(first) ? [first, second] : [[], first as QueryOptions];
}
