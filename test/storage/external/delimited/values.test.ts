import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseScalar } from '../../../../ir/scalar.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  REAL,
  type SqlType,
  TIMESTAMP,
  TINYINT,
  typeName,
  VARCHAR,
} from '../../../../ir/types.ts';
import { SEED } from '../../../property/settings.ts';
import { contentsOf, emptyTable } from '../../tables.ts';
import { load } from './files.ts';

const NUMERALS = fc.oneof(
  fc.stringMatching(/^-?\d{1,18}(\.\d{1,4})?$/),
  fc.stringMatching(/^-?\d{0,3}\.\d{0,25}$/),
  fc.stringMatching(/^[-+.e/: 019]{1,6}$/),
  fc.stringMatching(/^-?(12[78]|214748364[789]|900719925474099[123]|0|0\.0)$/),
);

const MOMENTS = fc.oneof(
  fc.stringMatching(/^(000[01]|1684|19[06]9|20[02][04]|2255|9999)-(0[0126]|1[23])-(0[015]|2[89]|3[012])$/),
  fc.stringMatching(
    /^(1684|1969|2024|2255)-0[67]-(05|28)[ T](00|2[34]):(00|59|60):(07|59|6[01])(\.\d{0,7})?(Z|\+02)?$/,
  ),
  fc.stringMatching(/^20[2x]4[-/][0 ]1[-/]1[1:]$/),
);

const WORDS = fc.stringMatching(/^[tf1 é\\]{1,5}$/);

const CASES: [SqlType[], fc.Arbitrary<string>][] = [
  [[TINYINT, INTEGER, BIGINT, decimal(4, 2), decimal(18, 3), decimal(38, 24), REAL, DOUBLE], NUMERALS],
  [[DATE, TIMESTAMP], MOMENTS],
  [[BOOLEAN, BLOB, { kind: 'varchar', length: 3 }], WORDS],
];

const outcome = (result: Promise<unknown>) => result.catch(({ code }) => ({ code }));

for (const [types, texts] of CASES) {
  test.for(types.map((type) => [typeName(type), type] as const))(
    'a field is read as a cast to %s',
    async ([, type]) => {
      for (const text of fc.sample(
        texts.filter((text) => text.trim() !== ''),
        { seed: SEED, numRuns: 300 },
      )) {
        const loaded = load(emptyTable([type]), text).then((table) => contentsOf(table)[0][0]);
        const cast = async () => parseScalar(type, text);
        expect(await outcome(loaded), text).toEqual(await outcome(cast()));
      }
    },
  );
}

test('any text survives quoting, wherever the chunks end', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,"\r\né😀 \\') });
  const table = fc.array(fc.tuple(fc.option(text), fc.option(text)));
  const property = fc.asyncProperty(table, fc.integer({ min: 1, max: 9 }), async (rows, size) => {
    const quoted = (value: string | null) => (value === null ? '' : `"${value.replaceAll('"', '""')}"`);
    const file = rows.map((row) => row.map(quoted).join(',')).join('\r\n');
    expect(contentsOf(await load(emptyTable([VARCHAR, VARCHAR]), file, {}, size))).toEqual(rows);
  });
  await fc.assert(property, { seed: SEED });
});
