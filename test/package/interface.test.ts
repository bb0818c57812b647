// These tests record what users rely on. If one fails and the change is meant, record it with
// `npx vitest run test/package --update`, and check that the diff of recorded/ breaks no caller.
import type { Command } from 'commander';
import { build } from 'rolldown';
import { expect, test } from 'vitest';
import { declarations } from '../../build/node.ts';
import { createProgram } from '../../cli/program.ts';
import { DOT_COMMANDS } from '../../cli/shell/dot-commands.ts';

test('the exports, their signatures and the error codes are as recorded', async () => {
  const { output } = await build({ ...declarations, output: {}, write: false });
  const code = output[0].code
    .replace(/^ *(\/\*\*.*?\*\/|\/\/[^\n]*)\n/gms, '')
    .replace(/^(type ErrorCode|export \{).*/gm, (line) => line.replace(/(,| \|) /g, '$1\n  '));
  const sorted = `${code}\n`.split(/^(?=type |interface |declare |export )/m).sort();
  await expect(sorted.join('')).toMatchFileSnapshot('recorded/library.txt');
});

function* usageOf(command: Command, path: string): Iterable<string> {
  yield `${path} ${command.usage()}`;
  for (const { flags, argChoices, defaultValue, mandatory } of command.options) {
    const preset = defaultValue === undefined ? '' : `= ${defaultValue}`;
    yield `  ${[flags, argChoices?.join('|'), preset, mandatory && 'required'].filter(Boolean).join(' ')}`;
  }
  for (const child of command.commands) yield* usageOf(child, `${path} ${child.name()}`);
}

test('the commands, their flags and the dot commands are as recorded', async () => {
  const dotCommands = [...DOT_COMMANDS].map(([name, { takes = '' }]) => `${name} ${takes}`.trim());
  const lines = [...usageOf(createProgram(), 'sinter'), ...dotCommands];
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('recorded/command.txt');
});
