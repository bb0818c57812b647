import { describe, expect, test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { useInstalledPackage } from '../support/installed.ts';
import { hasTmux, Terminal } from './tmux.ts';

describe.runIf(hasTmux || process.env.CI)('the shell in a terminal', () => {
  const installed = useInstalledPackage();
  const sinter = `env -u NO_COLOR -u FORCE_COLOR -u CI SINTER_HISTORY=history ${installed.command}`;

  const inTerminal = (commandLine: string, use: (terminal: Terminal) => Promise<void>) =>
    withFolder(async (folder) => {
      const terminal = new Terminal(folder, commandLine);
      try {
        await terminal.endsWith('sinter>');
        await use(terminal);
      } finally {
        terminal.close();
      }
    });

  test('gives pasted lines their own prompts, completes names, and recalls a statement in the next run', () =>
    inTerminal(`${sinter}; ${sinter}`, async (terminal) => {
      terminal.paste('BEGIN;\nCREATE TABLE cities -- of Japan\n  (population INT);\nCOMMIT;\nSELECT popu');
      await terminal.endsWith(
        'sinter> BEGIN;',
        'sinter*> CREATE TABLE cities -- of Japan',
        '    ...>   (population INT);',
        'sinter*> COMMIT;',
        'sinter> SELECT popu',
      );
      terminal.press('Tab');
      await terminal.endsWith('sinter> SELECT population');
      terminal.press('C-c', 'C-d');
      await terminal.endsWith(', and Ctrl-D to leave.', 'sinter>');
      terminal.press('Up', 'Up');
      await terminal.endsWith('sinter> CREATE TABLE cities (population INT);');
    }));

  test('fits tables to its width and shortens long ones, but never cuts a number', () =>
    inTerminal(sinter, async (terminal) => {
      terminal.paste("SELECT repeat('語', 40) AS a, chr(27) AS b;\n");
      await terminal.endsWith(
        `│ a${' '.repeat(36)} │ b      │`,
        `├${'─'.repeat(39)}┼────────┤`,
        `│ ${'語'.repeat(18)}… │ \\u001b │`,
        `└${'─'.repeat(39)}┴────────┘`,
        '1 row',
        'sinter>',
      );
      terminal.paste('SELECT i, 0 a, i * 1e15 b, i * 1e15 c, -i d FROM generate_series(1, 100000) s(i);\n');
      await expect.poll(() => terminal.screen(), { timeout: 60_000 }).toContain('rows (40 shown), 5 columns (3 shown)');
      expect(terminal.screen()).toContain('│     20 │ 0 │ … │     -20 │\n│      … │ … │ … │       … │\n│  99981 │');
      expect(terminal.screen({ colours: true })).toContain('\x1b[1m');
    }));

  test('shows the progress of a query, cancels it at Ctrl-C, drops what was typed ahead, and carries on after an error', () =>
    inTerminal(sinter, async (terminal) => {
      terminal.paste('SELECT max(i % 7)\nFROM generate_series(1, 900000000000) s(i);\n.quit\n');
      await expect
        .poll(() => terminal.screen(), { timeout: 60_000 })
        .toMatch(/\nRunning pipeline 1 of \d: \d+% \(.* s\)$/);
      terminal.press('C-c');
      await terminal.endsWith('Cancelled.', 'sinter>');
      terminal.paste('SELECT 1\n.tables\n');
      await terminal.endsWith('p it with Ctrl-C.', '   ...>');
      terminal.press('C-c');
      await terminal.endsWith('sinter>');
      terminal.paste('SELECT 1 / 0;\nexit\n');
      await terminal.endsWith('error: division by zero', 'sinter> exit', 'status 0');
    }));

  test('has no colours under NO_COLOR', () =>
    inTerminal(`NO_COLOR=1 SINTER_HISTORY= env -u FORCE_COLOR ${installed.command}`, async (terminal) => {
      terminal.paste('SELECT NULL AS a; SELECT 1 / 0;\n');
      await terminal.endsWith('1 row', 'error: division by zero', 'sinter>');
      expect(terminal.screen({ colours: true })).not.toContain('\x1b');
    }));
});
