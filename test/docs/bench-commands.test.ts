import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { program } from '../../bench/program.ts';
import { UsageError } from '../../cli/failures.ts';
import { PAGES } from './examples.ts';

/** Leaves a command its checks of the arguments, and takes away its work. */
function disarm(command: Command): void {
  command.exitOverride().configureOutput({ writeOut() {}, writeErr() {} });
  if (command.commands.length === 0) command.action(() => {});
  command.commands.forEach(disarm);
}
disarm(program);

/** The arguments that a line stands for. `a\|b` is a choice, and what is in brackets or elided is left out. */
function callsOf(line: string): string[][] {
  const words = line
    .replace(/\[.*?\]|…| #.*/g, '')
    .replaceAll('ROWS', '1')
    .split(' ')
    .filter(Boolean);
  return words.reduce<string[][]>(
    (calls, word) => calls.flatMap((call) => word.split('\\|').map((each) => [...call, each])),
    [[]],
  );
}

const lacksArguments = (error: Error & { code?: string }): boolean =>
  error instanceof UsageError ||
  /^commander\.(help|missingArgument|missingMandatoryOptionValue)$/.test(error.code ?? '');

test.for(PAGES)('the benchmarks that %s names take its arguments', async (page) => {
  const faults: string[] = [];
  for (const [line, quote, args] of readFileSync(page, 'utf8').matchAll(/(`[^`\n]*?|^)npm run bench -- ([^`\n]+)/gm)) {
    for (const call of callsOf(args)) {
      // Prose may give a command by its name alone.
      await program.parseAsync(call, { from: 'user' }).catch((error) => {
        if (!quote || !lacksArguments(error)) faults.push(`${line}: ${error.message}`);
      });
    }
  }
  expect(faults).toEqual([]);
});
