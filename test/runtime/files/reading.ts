import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Database, type OpenOptions, type Result } from '../../../runtime/index.ts';
import { withFolder } from '../../support/folder.ts';

export type Contents = string | Uint8Array;

/** A database and a folder. In the SQL that `query` takes, `~/` stands for the folder. */
export interface Place {
  readonly db: Database;
  readonly folder: string;
  query(sql: string): Promise<Result>;
}

/** Gives `use` an empty database, and a folder that holds some files. */
export function withFiles<T>(
  files: Readonly<Record<string, Contents>>,
  use: (place: Place) => Promise<T>,
  options?: OpenOptions,
): Promise<T> {
  return withFolder(async (folder) => {
    for (const [name, contents] of Object.entries(files)) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), contents);
    }
    const db = await Database.open(undefined, options);
    try {
      return await use({
        db,
        folder,
        query: (sql) => db.query(sql.replaceAll('~/', `${folder}/`), [], { exact: true }),
      });
    } finally {
      await db.close();
    }
  });
}

/** A result as lines: its names and types, then each row. Values are apart by `|`. */
export const linesOf = (result: Result): string[] => [
  result.columns.map(({ name, type }) => `${name} ${type}`).join(', '),
  ...result.rows().map((row) => row.map(String).join('|')),
];

/** All of one file, read with some options. */
export function read(name: string, contents: Contents, options = ''): Promise<Result> {
  return withFiles({ [name]: contents }, ({ query }) =>
    query(`SELECT * FROM read_file('~/${name}'${options && ', '}${options})`),
  );
}
