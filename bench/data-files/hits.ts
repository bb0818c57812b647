import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { UsageError } from '../../cli/failures.ts';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { keepFiles, writeFiles } from '../headline/input-files.ts';

export type HitsFormat = 'parquet' | 'csv' | 'jsonl';

/** The files of a web log, which are written when they are first needed and then kept. The text files hold its first rows. */
export class Hits {
  /** `scripts` is a folder whose `generate.sql` makes the table `hits` in DuckDB. */
  constructor(
    private readonly kept: string,
    private readonly scripts: string | undefined,
    private readonly textRows = 1_000_000,
  ) {}

  async path(format: HitsFormat): Promise<string> {
    const path = resolve(this.kept, 'hits', `hits.${format}`);
    if (format !== 'parquet') await keepFiles([[`(${await this.rowsOf(format)})`, path]]);
    else {
      await keepFiles([['hits', path]], async (duckdb) => {
        if (!this.scripts) throw new UsageError(`${path} does not exist; give --weblog to write it`);
        await duckdb.exec(`RESET integer_division; ${await readFile(join(this.scripts, 'generate.sql'), 'utf8')}`);
      });
    }
    return path;
  }

  /** The path as SQL. */
  async file(format: HitsFormat): Promise<string> {
    return quoteText(await this.path(format));
  }

  /** A query for the rows that go into a file of this format. */
  async rowsOf(format: HitsFormat): Promise<string> {
    return `SELECT * FROM ${await this.file('parquet')}${format === 'parquet' ? '' : ` LIMIT ${this.textRows}`}`;
  }

  /** Each column's name and type. */
  async columns(): Promise<string[][]> {
    const rows = await this.rowsOf('parquet');
    return (await writeFiles((duckdb) => duckdb.rows(`DESCRIBE ${rows}`))).map((row) => row.slice(0, 2).map(String));
  }
}
