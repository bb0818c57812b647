import { afterAll, beforeAll, expect, test } from 'vitest';
import { Engines } from '../../bench/engines.ts';
import { STAR_QUERIES } from '../../bench/workloads/star-queries.ts';
import { withSsbFiles } from '../../cli/ssb-files.ts';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { typedSsbQueries } from '../../ssb/typed-queries.ts';
import { MODES } from '../support/modes.ts';

let engines: Engines;

beforeAll(() =>
  withSsbFiles(0.03, async (folder) => {
    engines = await Engines.load((both) => loadTblFiles(both, SSB_SCHEMA, folder));
  }),
);
afterAll(() => engines.close());

test.for(Object.entries({ ...SSB_QUERIES, ...STAR_QUERIES }))("%s gives DuckDB's rows", async ([, sql]) => {
  for (const mode of MODES) expect(await engines.findFault(sql, mode)).toBeUndefined();
});

test.for(Object.entries(SSB_QUERIES))('%s as a typed query gives the rows of its SQL', async ([name, sql]) => {
  const typed = typedSsbQueries(engines.sinter)[name];
  expect(await typed.explain()).not.toMatch(/(filter|join).*CASE/);
  for (const mode of MODES) expect(await typed.objects({ mode })).toEqual((await engines.sinter.query(sql)).objects());
});
