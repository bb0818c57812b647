import { describe, expect, test } from 'vitest';
import { MODES } from '../../ssb/answer.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { seeds } from './settings.ts';
import { predicate } from './tables/predicates.ts';
import { type Column, loadTable } from './tables/table.ts';
import { BIGINT, drawBits } from './tables/values.ts';

const ROW_COUNT = 1031;

/** A column that needs exactly so many bits above its least value. */
function columnOfWidth(choices: Choices, bits: number): Column {
  const span = 2n ** BigInt(bits) - 1n;
  const bases = [-(2n ** 63n), 2n ** 63n - 1n - span, -(span + 1n) / 2n];
  const base = choices.pick(bits < 64 ? [0n, 0n, ...bases] : bases);
  const offsets = Array.from({ length: ROW_COUNT - 2 }, () => drawBits(choices, bits));
  return { name: `w${bits}`, type: BIGINT, values: [span, ...offsets, 0n].map((offset) => String(base + offset)) };
}

describe.for(seeds(1))('every bit width, seed %i', (seed) => {
  const choices = Choices.seeded(seed);
  const columns = Array.from({ length: 64 }, (_, index) => columnOfWidth(choices, index + 1));
  const table = { name: 'widths', rowCount: ROW_COUNT, columns };

  test('is decoded, filtered, summed and grouped as in DuckDB', () =>
    withComparison('duckdb', async (comparison) => {
      await loadTable(comparison, table);
      await comparison.expectSame('SELECT * FROM widths');
      for (const column of columns) {
        const [name, other] = [column.name, choices.pick(columns).name];
        const filter = () => predicate(choices, [column], 1);
        await comparison.expectSame(
          `SELECT count(*), sum(${name}), min(${name}), max(${other}) FROM widths WHERE ${filter()}`,
        );
        await comparison.expectSame(`SELECT sum(${other}) FROM widths WHERE ${name} < ${choices.pick(column.values)}`);
        await comparison.expectSame(`SELECT ${name}, sum(${other}) FROM widths WHERE ${filter()} GROUP BY ${name}`);
      }
    }));

  test('overflows in arithmetic exactly when DuckDB does', () =>
    withComparison('duckdb', async (comparison) => {
      await loadTable(comparison, table);
      for (const { name } of columns) {
        const sql = `SELECT sum(${name} ${choices.pick(['+', '-', '*'])} ${choices.pick(columns).name}) FROM widths`;
        const answer = await comparison.oracle.answer(sql).catch(() => undefined);
        if (answer) await comparison.expectSame(sql, answer);
        else
          for (const mode of MODES)
            await expect(comparison.db.query(sql, [], { mode }), sql).rejects.toMatchObject({ code: 'OUT_OF_RANGE' });
      }
    }));
});
