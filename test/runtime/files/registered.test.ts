import { expect, onTestFinished, test } from 'vitest';
import { Database, type OpenOptions } from '../../../runtime/index.ts';

async function open(options?: OpenOptions): Promise<Database> {
  const db = await Database.open(undefined, options);
  onTestFinished(() => db.close());
  return db;
}

test('each query sees the file that was registered before it', async () => {
  const db = await open();
  const read = async () => (await db.query("SELECT n FROM 'given.csv'")).column('n');
  const bytes = new TextEncoder().encode('n\n1\n');
  void db.registerFile('given.csv', bytes);
  bytes.fill(0);
  const first = read();
  void db.registerFile('given.csv', new Blob(['n\n2\n']));
  const second = read();
  void db.unregisterFile('given.csv');
  await expect(read()).rejects.toMatchObject({ code: 'IO_ERROR' });
  expect([await first, await second]).toEqual([[1], [2]]);
});

test('wrong arguments, and writing to a registered file, are refused', async () => {
  const db = await open();
  await expect(db.registerFile('', new Blob([]))).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(db.registerFile('a.csv', 'text' as never)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await db.registerFile('a.csv', new ArrayBuffer(0));
  await expect(db.exec("COPY (SELECT 1) TO 'a.csv'")).rejects.toThrow('it is a registered file');
});

test('fileAccess: false hides registered files too', async () => {
  const db = await open({ fileAccess: false });
  await db.registerFile('a.csv', new Blob(['n\n1\n']));
  await expect(db.query("SELECT * FROM 'a.csv'")).rejects.toMatchObject({ code: 'ACCESS_DENIED' });
});
