import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { rowsOf } from '../../support/modes.ts';

const folder = mkdtempSync(join(tmpdir(), 'sinter-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test("a module's functions get their types from the checker, and inline its helpers and constants", async () => {
  written(
    'rates.ts',
    'export const RATES = { low: 0.5, high: 2 } as const; export const cap = (x: number) => Math.min(x, 10);',
  );
  const path = written(
    'pricing.ts',
    `import { basename } from 'node:path';
     import { cap, RATES } from './rates.ts';
     const BASE = 1 + RATES.high;
     const table = { a: 1 };
     export function fee(cents: number, band: 'low' | 'high') { return cap(BASE + cents * RATES[band]); }
     export const greet = (name: string | null) => \`hello \${name ?? 'you'}\`;
     export const leaf = (path: string): string => basename(path);
     export const bump = () => ++table.a;
     export const peek = () => table.a;
     export const VERSION = 3;`,
  );
  const db = await Database.open();
  expect(await db.loadFunctions(path)).toEqual(['fee', 'greet', 'leaf', 'bump', 'peek']);
  const query = "SELECT fee(4, 'low'), fee(4, 'high'), fee(NULL, 'low'), greet(NULL), leaf('a/b'), bump()";
  expect(await rowsOf(db, query)).toEqual([[5, 10, null, 'hello you', 'b', 2]]);
  expect(await rowsOf(db, 'SELECT peek()')).toEqual([[2]]);
  const plan = await db.explain(query);
  expect(plan).toContain('function fee: inlined as an expression\nfunction greet: inlined as an expression');
  expect(plan).toMatch(/function leaf: called, because "basename" comes from outside .*pricing.ts:7:52/);
  await db.close();
});

test.for([
  ['export const f = (x: symbol) => 1;', /SQL has no type for symbol, at .*bad.ts:1:19/],
  ['export const f = (x: number) => ;', /bad.ts:1:33: Expression expected/],
  ['throw new Error("no licence"); export {};', /threw Error: no licence/],
] as const)('the module `%s` is refused', async ([text, message]) => {
  const db = await Database.open();
  await expect(db.loadFunctions(written('bad.ts', text))).rejects.toThrow(message);
  await db.close();
});
