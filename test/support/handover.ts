import { vi } from 'vitest';
import { Pacer } from '../../runtime/concurrency/pacer.ts';
import { AdaptivePolicy } from '../../runtime/execution/adaptive/policy.ts';
import { Instance } from '../../runtime/session/instance.ts';

/**
 * Does some work while `auto` starts in the interpreter, gets the compiler at its first pause, and hands over at the
 * first chance after passing up so many. Tells how many chances there were until then.
 */
export async function handingOver<T>(passed: number, work: () => Promise<T>): Promise<[outcome: T, chances: number]> {
  let chances = 0;
  let isWaiting = false;
  const policy = AdaptivePolicy.prototype;
  const compiler = vi.spyOn(Instance.prototype, 'compiler');
  const spies = [
    compiler,
    vi.spyOn(policy, 'compilesAtOnce').mockReturnValue(false),
    vi.spyOn(policy, 'callsCompiler').mockReturnValue(true),
    vi.spyOn(policy, 'handsOver').mockImplementation(() => chances++ >= passed),
    vi.spyOn(Pacer.prototype, 'isDue', 'get').mockImplementation(() => chances === 0),
    vi.spyOn(Pacer.prototype, 'yieldToEventLoop').mockImplementation(async () => {
      // Loading the compiler pauses too.
      if (isWaiting) return;
      isWaiting = true;
      await compiler.mock.results.at(-1)?.value;
      isWaiting = false;
    }),
  ];
  try {
    return [await work(), chances];
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
