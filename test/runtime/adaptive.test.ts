import { expect, test, vi } from 'vitest';
import { ModuleBuilder } from '../../codegen/wasm/module.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { BIGINT } from '../../ir/types.ts';
import { Database } from '../../runtime/index.ts';
import { AdaptivePolicy } from '../../runtime/statements/adaptive.ts';

function counting(count: number): Program {
  const store: RowStore = { kind: 'rows', name: 'result', format: 'plain', columns: [], order: [] };
  const source = { kind: 'numbers', column: { name: 'i', type: BIGINT }, count } as const;
  const steps = [{ kind: 'pipeline', source, operators: [], sink: { kind: 'collect', store, values: [] } }] as const;
  return { steps, result: { kind: 'store', store, skip: 0 }, outputs: [], hasTabulated: false };
}

const [SMALL, LARGE] = [counting(1000), counting(1e7)];

test('a query leaves the interpreter when the rest would cost more than loading the compiler', () => {
  const policy = new AdaptivePolicy();
  expect(policy.switches(LARGE, 1000, 30)).toBe(false);
  expect(policy.switches(LARGE, 1e6, 300)).toBe(true);
  expect(policy.switches(LARGE, 9e6, 1500)).toBe(false);
  expect(policy.switches(SMALL, 1000, 2500)).toBe(true);
});

test('large queries pay for the compiler together, and small ones never do', () => {
  const policy = new AdaptivePolicy();
  policy.recordInterpreted(SMALL, 5000);
  policy.recordInterpreted(LARGE, 600);
  expect(policy.compilesAtOnce(LARGE)).toBe(false);
  policy.recordInterpreted(LARGE, 600);
  expect([policy.compilesAtOnce(SMALL), policy.compilesAtOnce(LARGE)]).toEqual([false, true]);
});

test('a query that starts again in compiled code gives its answer once', async () => {
  const db = await Database.open();
  const switches = vi.spyOn(AdaptivePolicy.prototype, 'switches').mockReturnValue(true);
  const atOnce = vi.spyOn(AdaptivePolicy.prototype, 'compilesAtOnce').mockReturnValue(false);
  const result = await db.query('SELECT count(*) FROM generate_series(1, 30000000) AS s(i) WHERE i % 3 = 0');
  for (const spy of [switches, atOnce]) spy.mockRestore();
  expect([result.rows(), result.stats.mode]).toEqual([[[1e7]], 'compiled']);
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
