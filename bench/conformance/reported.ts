import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../../cli/failures.ts';
import { Database, SinterError } from '../../runtime/index.ts';
import { type Engine, findDifference } from '../../ssb/answer.ts';
import { amongFiles } from '../scratch.ts';
import type { Outcomes } from './check.ts';

type Files = Readonly<Record<string, string>>;

/** A query on some files, with its rows or the code of its error. Where a case has both, either will do. */
interface ReportedCase {
  readonly name: string;
  readonly files?: Files;
  readonly filesBase64?: Files;
  readonly setup?: string;
  readonly sql: string;
  readonly rows?: readonly (readonly unknown[])[];
  readonly error?: string;
}

/** Runs a JSON file of cases that bring their own files, each in an empty working directory. */
export async function* checkReported(path: string, modes: readonly Engine[], only?: RegExp): Outcomes {
  const cases: ReportedCase[] = JSON.parse(await readFile(path, 'utf8'));
  for (const reported of cases.filter(({ name }) => only?.test(name) ?? true)) {
    for (const mode of modes) {
      const fault = await amongFiles(
        (folder) => writeFiles(folder, reported),
        () => findFault(reported, mode),
      ).catch(messageOf);
      yield fault && `${reported.name}, ${mode}: ${fault}`;
    }
  }
}

async function writeFiles(folder: string, { files, filesBase64 }: ReportedCase): Promise<void> {
  const write = async (contents: Files | undefined, encoding: BufferEncoding) => {
    for (const [name, text] of Object.entries(contents ?? {})) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), text, encoding);
    }
  };
  await write(files, 'utf8');
  await write(filesBase64, 'base64');
}

const asTexts = (rows: readonly (readonly unknown[])[]) =>
  rows.map((row) => row.map((value) => (value === null ? null : String(value))));

async function findFault({ setup, sql, rows, error }: ReportedCase, mode: Engine): Promise<string | undefined> {
  const db = await Database.open(undefined, { mode });
  try {
    if (setup) await db.exec(setup);
    const answer = asTexts((await db.query(sql, [], { exact: true })).rows());
    return rows ? findDifference(answer, asTexts(rows), true) : `it did not fail with ${error}`;
  } catch (thrown) {
    if (thrown instanceof SinterError && thrown.code === error) return undefined;
    throw thrown;
  } finally {
    await db.close();
  }
}
