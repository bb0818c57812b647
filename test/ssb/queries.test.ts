import { afterAll, beforeAll, expect, test } from 'vitest';
import { Engines } from '../../bench/engines.ts';
import { STAR_QUERIES } from '../../bench/star-queries.ts';
import { withSsbFiles } from '../../cli/ssb-files.ts';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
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
