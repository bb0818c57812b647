import { SinterError } from '../../ir/errors.ts';

export type AnyFunction = (...args: never[]) => unknown;

export const isFunction = (value: unknown): value is AnyFunction => typeof value === 'function';

const standIns = new WeakMap<AnyFunction, string>();

/** The source that a function remembers. */
export const sourceOf = (code: AnyFunction): string => standIns.get(code) ?? Function.prototype.toString.call(code);

/** Stands for a function of a page, of which only the source can reach the engine. It can be inlined, but not called. */
export function standInFor(source: string): AnyFunction {
  const standIn = (): never => {
    throw new SinterError('UNSUPPORTED', `in a browser a function runs only inlined, and this needs a call: ${source}`);
  };
  standIns.set(standIn, source);
  return standIn;
}
