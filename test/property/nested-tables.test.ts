import { expect, test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { FLAT, listsOf, queriesOf, ROWS, WRITES } from './random-lists.ts';
import { seeds } from './settings.ts';

test.for(seeds(1))('large tables and files of random lists give the rows of DuckDB, seed %i', (seed) =>
  withFolder((folder) =>
    withComparison('duckdb', async (comparison) => {
      const [choices, file, { db, oracle }] = [Choices.seeded(seed), `'${folder}/t.parquet'`, comparison];
      const options = choices.pick(['', ', PARQUET_VERSION v2, COMPRESSION zstd', ', ROW_GROUP_SIZE 30000']);
      await oracle.exec(`CREATE TABLE t AS SELECT ${FLAT}, ${listsOf(choices)} FROM range(${ROWS}) r(i);
        COPY t TO ${file} (FORMAT parquet${options})`);
      await db.exec(`SET nested_values = on; CREATE TABLE t AS SELECT * FROM ${file}`);
      const formats = await db.query("SELECT DISTINCT format[1:4] FROM sinter_storage('t') WHERE ordinal_position > 5");
      expect(formats.rows()).toEqual([['list']]);
      for (const sql of queriesOf(choices, file).slice(0, 3)) await comparison.expectSame(sql);
      await db.exec(`COPY t TO '${folder}/t.arrow'`);
      for (const sql of queriesOf(choices, 't').slice(0, 2))
        await comparison.expectSame(sql.replaceAll('FROM t', `FROM '${folder}/t.arrow'`), await oracle.answer(sql));
      for (const write of WRITES.slice(0, 2 + choices.below(2))) await comparison.exec(write);
      for (const sql of queriesOf(choices, 't')) await comparison.expectSame(sql);
      await comparison.exec(WRITES.slice(2).join(';'));
      await comparison.expectSame(choices.pick(queriesOf(choices, 't')));
    }),
  ),
);
