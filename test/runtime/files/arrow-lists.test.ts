import { writeFile } from 'node:fs/promises';
import { Field, Int32, List, makeData, Struct, Table, tableToIPC, Vector } from 'apache-arrow';
import { expect } from 'vitest';
import { withFolder } from '../../support/folder.ts';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';

const INTEGER = new Int32();
const integers = (values: readonly number[]) => makeData({ type: INTEGER, data: Int32Array.from(values) });
const ITEM = new Struct([new Field('x', INTEGER, true)]);

/** A file with the rows' numbers, and lists of structs whose buffers are given as they are. */
async function fileOf(
  folder: string,
  offsets: number[],
  xs: number[],
  validity: { lists?: number; items?: number } = {},
) {
  const bitmap = (bits?: number) => (bits === undefined ? undefined : Uint8Array.of(bits));
  const child = makeData({
    type: ITEM,
    length: xs.length,
    nullBitmap: bitmap(validity.items),
    children: [integers(xs)],
  });
  const [type, length] = [new List(new Field('item', ITEM, true)), offsets.length - 1];
  const items = makeData({
    type,
    length,
    valueOffsets: Int32Array.from(offsets),
    nullBitmap: bitmap(validity.lists),
    child,
  });
  await writeFile(
    `${folder}/t.arrow`,
    tableToIPC(
      new Table({ id: new Vector([integers([...Array(length).keys()])]), items: new Vector([items]) }),
      'file',
    ),
  );
  return `'${folder}/t.arrow'`;
}

testInBothModes('what lies under a NULL list or struct in Arrow is no value', (db) =>
  withFolder(async (folder) => {
    const file = await fileOf(folder, [0, 2, 4, 4, 5], [1, 2, 3, 4, 5], { lists: 0b1101, items: 0b11101 });
    const sql = `SELECT id, item.x, item IS NULL FROM ${file}, unnest(items) u(item)`;
    expect(await db.explain(sql)).not.toContain('unnest');
    expect(await rowsOf(db, sql)).toEqual([
      [0, 1, false],
      [0, null, true],
      [3, 5, false],
    ]);
    expect((await rowsOf(db, `SELECT items[-1].x FROM ${file}`)).flat()).toEqual([null, null, null, 5]);
  }),
);

testInBothModes('a few elements may lie among more empty lists than a row group has rows', (db) =>
  withFolder(async (folder) => {
    const file = await fileOf(folder, [0, 1, 2, ...Array(70_000).fill(2), 4], [1, 2, 3, 4]);
    expect(await rowsOf(db, `SELECT id, unnest(items).x FROM ${file}`)).toEqual([
      [0, 1],
      [1, 2],
      [70_002, 3],
      [70_002, 4],
    ]);
  }),
);

testInBothModes('offsets that descend are refused', (db) =>
  withFolder(async (folder) => {
    const file = await fileOf(folder, [0, 2, 1, 3], [1, 2, 3]);
    await expectFailure(db, `SELECT unnest(items).x FROM ${file}`, 'INVALID_FILE', 'a list ends before it starts');
  }),
);
