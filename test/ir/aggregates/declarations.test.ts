import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { call } from '../../../ir/expressions/build.ts';
import { ADD, BIT_XOR } from '../../../ir/expressions/primitives/exact.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { chosenColumn } from '../../../ir/plans/accumulator.ts';
import { BIGINT } from '../../../ir/types.ts';
import { FORMULA_KERNELS } from '../../../runtime/execution/interpreter/accumulators/formulas/kernels.ts';
import { expectFailure } from '../../support/modes.ts';
import { withComparison } from '../../support/oracle.ts';
import { TABLE } from './table.ts';

const byFormula = (name, column, formula, observesOrder = false) => ({
  name,
  state: [column],
  update: formula,
  merge: formula,
  observesOrder,
});

const combining =
  (operation) =>
  ([held], [value]) => ({ values: [call(operation, held.type, held, value)] });

/** States that are not doubles, which no engine has heard of. */
const ACCUMULATORS = [
  byFormula('last', chosenColumn('last'), (_, values) => ({ values }), true),
  byFormula('bit_xor', { name: 'bits', type: BIGINT, initial: 0 }, combining(BIT_XOR)),
  byFormula('unsound', chosenColumn('total'), combining(ADD)),
];

/** Other test files share the registry. */
const BUILT_IN = ACCUMULATORS.map(({ name }) => [name, FUNCTIONS.get(name)]);

beforeAll(() => {
  for (const accumulator of ACCUMULATORS) {
    const overloads = [{ params: ['any'], build: (args, accumulate) => accumulate(accumulator, ...args)[0] }];
    FUNCTIONS.set(accumulator.name, { kind: 'aggregate', names: [accumulator.name], overloads });
  }
});
afterAll(() => {
  for (const [name, entry] of BUILT_IN) {
    if (entry) FUNCTIONS.set(name, entry);
    else FUNCTIONS.delete(name);
  }
});

test('a declaration is all that an aggregate needs', () =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(TABLE);
    await comparison.db.exec('SET threads = 3; SET morsel_rows = 30');
    await comparison.expectSame('SELECT few, bit_xor(many * 100000000000 + i) FROM t GROUP BY ROLLUP (few)');
    await comparison.expectSame(`SELECT few, last(s ORDER BY i), last(wide ORDER BY s),
      last(label ORDER BY i) FILTER (WHERE label IS NOT NULL) FROM t GROUP BY few`);
    await comparison.expectSame(`SELECT i, last(s) OVER w, bit_xor(many) OVER w FROM t
      WINDOW w AS (ORDER BY i ROWS BETWEEN 4 PRECEDING AND 2 FOLLOWING EXCLUDE CURRENT ROW)`);
    await expectFailure(comparison.db, 'SELECT unsound(i) FROM t', 'INTERNAL', 'may leave its domain');
  }));

test("the interpreter's kernels give the same bits as the formulas that they stand for", () =>
  withComparison('duckdb', async ({ db }) => {
    await db.exec(TABLE);
    const sql = `SELECT covar_pop(x / 3, k) OVER w, arg_min(s, few) OVER w, arg_max(wide, label) OVER w FROM t
      WINDOW w AS (ORDER BY i ROWS 6 PRECEDING) ORDER BY i`;
    const rows = async () => (await db.query(sql, [], { mode: 'interpreted', exact: true })).rows();
    const withKernels = await rows();
    const lookup = vi.spyOn(FORMULA_KERNELS, 'get').mockReturnValue(undefined);
    try {
      expect(await rows()).toEqual(withKernels);
      expect(lookup).toHaveBeenCalled();
    } finally {
      lookup.mockRestore();
    }
  }));
