import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { MACHINE, printTable, type TableRow } from './report.ts';
import { withScratch } from './scratch.ts';
import { elapsedMs, median } from './timing.ts';

const COMMAND = resolve('dist/node/cli.js');
const LIBRARY = pathToFileURL('dist/node/index.js').href;

const ROWS = "(SELECT i AS id, 'kind ' || i % 3 AS kind FROM generate_series(1, 20) s(i))";
const FILES = ['t.csv', 't.json', 't.parquet'];
const queryOn = (file: string) => `SELECT kind, sum(id) AS total FROM '${file}' GROUP BY kind ORDER BY kind`;

/** It tells when it has its answer. Node ends later, once V8 has optimised the parser's largest functions. */
const PROGRAM = `import { Database } from ${JSON.stringify(LIBRARY)};
  const db = await Database.open();
  console.log((await db.query(${JSON.stringify(queryOn(FILES[0]))})).rows());
  console.error(performance.now());
  await db.close();`;

/** Node's arguments, and a total that the right answer holds. */
const CASES: readonly (readonly [name: string, args: readonly string[], expected: string])[] = [
  ['Node alone', ['-e', '0'], ''],
  ['sinter query, no file', [COMMAND, 'query', 'SELECT 7 * 11'], '77'],
  ...FILES.map((file) => [`sinter query, ${file}`, [COMMAND, 'query', queryOn(file)], '77'] as const),
  [`The library, ${FILES[0]}`, ['--input-type=module', '-e', PROGRAM], '77'],
];

/** Prints how long the built package takes for a tiny query, from the start of its process to the end. */
export function timeStartUp({ runs }: { runs: number }): Promise<void> {
  return withScratch(async (cwd) => {
    const run = (args: readonly string[]) => promisify(execFile)(process.execPath, args, { cwd });
    await run([COMMAND, 'query', FILES.map((file) => `COPY ${ROWS} TO '${file}'`).join(';')]);
    const rows: TableRow[] = [];
    for (const [name, args, expected] of CASES) {
      if (!(await run(args)).stdout.includes(expected)) throw new Error(`${name}: the answer is wrong`);
      const [times, answers]: number[][] = [[], []];
      while (times.length < runs)
        times.push(await elapsedMs(async () => answers.push(Number((await run(args)).stderr))));
      rows.push([name, median(times), Math.min(...times), median(answers) || undefined]);
    }
    console.log(`${MACHINE}. Times are in ms, over ${runs} runs.\n`);
    printTable(['Process', 'Median', 'Least', 'First answer'], rows);
  });
}
