import { vi } from 'vitest';
import { run } from '../../cli/run.ts';

/** What a run of the command left behind. */
export interface Run {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs the command in this process, which saves loading the compiler for each call. */
export async function sinter(...args: string[]): Promise<Run> {
  const output = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((data, done) => {
      output[stream] += data;
      if (typeof done === 'function') done();
      return true;
    }),
  );
  try {
    return { status: await run(args), ...output };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Text whose every line is ended. */
export const lines = (...texts: string[]): string => texts.map((text) => `${text}\n`).join('');
