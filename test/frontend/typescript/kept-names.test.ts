import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../../support/modes.ts';

const SIGNATURE = { args: ['INTEGER'], returns: 'DOUBLE' } as const;
const QUERY = 'SELECT f(i::INTEGER) FROM generate_series(1, 3) s(i)';

const keepName = (target, value) => Object.defineProperty(target, 'name', { value, configurable: true });
const doubling = (inner) => (x) => 2 * inner(x);

/** Makes a function in whose scope one outer name has a value. */
const within = (name, value, source) => new Function(name, `return ${source}`)(value);

testInBothModes('a function is inlined in each form that keepNames gives it', async (db) => {
  for (const name of ['__name', '__name2', '__name$1']) {
    const source = `x => {
      const a = ${name}(y => y * 2, "a");
      function b(y) { return y + 1 } ${name}(b, "b");
      const o = { c: /* @__PURE__ */ ${name}(function (y) { return y * y }, "c") };
      const [d = ${name}(() => 5, "d")] = [];
      const { c } = o;
      return a(b(c(x))) + d();
    }`;
    await db.defineFunction('f', { ...SIGNATURE, inline: 'require' }, within(name, keepName, source));
    expect(await rowsOf(db, QUERY)).toEqual([[9], [15], [25]]);
  }
});

testInBothModes('what only looks like the helper keeps its meaning', async (db) => {
  for (const lookalike of [
    within('e', doubling, 'x => { const g = e(y => y, "g"); return g(x) }'),
    within('__name', (x) => 2 * x, 'x => __name(x, "x")'),
    within('__name', keepName, 'x => { const __name = (f) => (y) => 2 * f(y); return __name(y => y, "g")(x) }'),
    within('__name', keepName, 'x => { const g = __name(y => y, "gg"); return x * g.name.length }'),
  ]) {
    await db.defineFunction('f', SIGNATURE, lookalike);
    expect(await rowsOf(db, QUERY)).toEqual([[2], [4], [6]]);
  }
});
