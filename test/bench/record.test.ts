import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { record } from '../../bench/headline/record.ts';

test('a record replaces the workloads that ran, and keeps the others', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sinter-record-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const times = (sinter) => [{ name: 'q1', first: [10, sinter], repeat: [8, 1] }];
  const files = () => ['query-times.md', 'speed-up.svg'].map((name) => readFileSync(join(folder, name), 'utf8'));
  const both = (sinter) => new Map(Object.entries({ Stars: times(sinter), 'Logs & <text>': times(5) }));
  record(folder, both(20), 'One run.');
  const expected = files();
  record(folder, both(40), 'One run.');
  expect(files()[1]).not.toBe(expected[1]);
  record(folder, new Map([['Stars', times(20)]]), 'One run.');
  expect(files()).toEqual(expected);
  expect(expected[1]).toContain('Logs &amp; &lt;text>');
});
