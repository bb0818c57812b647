import { expect, test, vi } from 'vitest';
import { ModuleBuilder } from '../../codegen/wasm/module.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { BIGINT } from '../../ir/types.ts';
import { AdaptivePolicy } from '../../runtime/execution/adaptive/policy.ts';
import { Database } from '../../runtime/index.ts';

function counting(count: number): Program {
  const store: RowStore = { kind: 'rows', name: 'result', format: 'plain', columns: [], order: [] };
  const source = { kind: 'numbers', column: { name: 'i', type: BIGINT }, count } as const;
  const steps = [{ kind: 'pipeline', source, operators: [], sink: { kind: 'collect', store, values: [] } }] as const;
  return { steps, result: { kind: 'store', store, skip: 0 }, outputs: [], hasTabulated: false };
}

const [SMALL, LARGE] = [counting(1000), counting(1e7)];

const START = { rows: 0, milliseconds: 0 };

test('a query calls for the compiler when the rest would cost more than loading it', () => {
  const policy = new AdaptivePolicy({ isLoaded: false });
  expect(policy.callsCompiler(LARGE, { rows: 1000, milliseconds: 30 })).toBe(false);
  expect(policy.callsCompiler(LARGE, { rows: 1e6, milliseconds: 300 })).toBe(true);
  expect(policy.callsCompiler(LARGE, { rows: 9e6, milliseconds: 450 })).toBe(false);
  expect(policy.callsCompiler(SMALL, { rows: 1000, milliseconds: 2500 })).toBe(true);
});

test('a query hands over when the rest, or its wait so far, would cost more than moving its stores', () => {
  const policy = new AdaptivePolicy({ isLoaded: false });
  const late = { rows: 9e6, milliseconds: 1500 };
  expect(policy.handsOver(LARGE, late, 0, 1000)).toBe(true);
  expect(policy.handsOver(LARGE, late, 0, 2 ** 28)).toBe(false);
  expect(policy.handsOver(LARGE, late, 5000, 2 ** 28)).toBe(true);
});

test('large queries pay for the compiler together, and small ones never do', () => {
  const compiler = { isLoaded: false };
  const policy = new AdaptivePolicy(compiler);
  policy.recordInterpreted(SMALL, 5000);
  policy.recordInterpreted(LARGE, 200);
  expect(policy.callsCompiler(LARGE, START)).toBe(false);
  policy.recordInterpreted(LARGE, 200);
  expect([policy.callsCompiler(SMALL, START), policy.callsCompiler(LARGE, START)]).toEqual([false, true]);
  expect(policy.compilesAtOnce(LARGE)).toBe(false);
  compiler.isLoaded = true;
  expect([policy.compilesAtOnce(SMALL), policy.compilesAtOnce(LARGE)]).toEqual([false, true]);
});

test('a prepared statement compiles once for all parameter values that share a plan', async () => {
  const db = await Database.open(undefined, { mode: 'compiled' });
  await db.exec("CREATE TABLE t AS SELECT i, i % 50 AS k, 'v' || i % 20 AS v FROM generate_series(1, 10000) AS s(i)");
  const statement = await db.prepare('SELECT sum(i * $1) FROM t WHERE k < $2 AND v = $3');
  const sum = async (...values: unknown[]) => (await statement.query(values)).rows()[0][0];
  await sum(1, 20, 'v2');
  const compilations = vi.spyOn(ModuleBuilder.prototype, 'binary');
  const sums = [await sum(2, 10, 'v1'), await sum(3, 45, 'none'), await sum(-1, 1000, 'v0')];
  expect(compilations).not.toHaveBeenCalled();
  compilations.mockRestore();
  expect(sums).toEqual([990200, null, -2505000]);
});
