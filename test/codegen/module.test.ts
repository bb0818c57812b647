import { setImmediate } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { collectGarbage } from '../../bench/garbage.ts';
import { ModuleBuilder } from '../../codegen/wasm/module.ts';
import { Database } from '../../runtime/index.ts';

let db: Database;

beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'compiled' });
  await db.exec(`
    CREATE TABLE t AS SELECT i % 32 AS code, 1000 + i * 7 % 500 AS amount FROM generate_series(0, 4999) AS s(i);
    CREATE TABLE odd AS SELECT i % 5 AS "groups.records", i % 11 AS ") (drop ;; x" FROM generate_series(0, 4999) AS s(i)`);
});

afterAll(() => db.close());

const QUERY = 'SELECT sum(amount) FROM t WHERE code < 7';

test('the dump says which column and format each piece decodes', async () => {
  const wat = await db.explain(QUERY, { format: 'wat' });
  expect(wat.slice(0, wat.indexOf('(module'))).toMatchInlineSnapshot(`
    ";; pipeline 1: t->group:groups
    ;;   for 1 of 1 row groups
    ;;   code: bitpack:5
    ;;   amount: for(bitpack:9)
    ;; pipeline 2: groups->collect:result
    "
  `);
  expect(wat).toContain('(loop $each_code:bitpack:5');
  expect(wat).toContain('i16x8.lt_s');
});

test('the binary is a valid module with a function for each pipeline', async () => {
  const module = new WebAssembly.Module(new Uint8Array(await db.explain(QUERY, { format: 'wasm' })));
  expect(WebAssembly.Module.exports(module).map(({ name }) => name)).toEqual([
    't->group:groups',
    'groups->collect:result',
  ]);
});

test("users' names neither reach the text raw nor meet the generator's own", async () => {
  const sql = 'SELECT "groups.records", sum(") (drop ;; x") FROM odd GROUP BY 1 ORDER BY 1';
  expect((await db.query(sql)).rows()).toEqual((await db.query(sql, [], { mode: 'interpreted' })).rows());
  expect(await db.explain(sql, { format: 'wat' })).not.toContain('(drop ;;');
});

test("a builder that cached code keeps alive lets go of Binaryen's closures", async () => {
  const builder = new ModuleBuilder(false, false);
  const parts: WeakRef<object>[] = [];
  builder.define('idle', [], (code) => {
    code.emit((m) => {
      parts.push(new WeakRef(m.i32));
      return m.nop();
    });
    return undefined;
  });
  builder.dispose();
  await setImmediate();
  collectGarbage();
  expect(parts.map((part) => part.deref())).toEqual([undefined]);
  expect(builder).toBeInstanceOf(ModuleBuilder);
});
