import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { transform } from 'sucrase';
import { expect } from 'vitest';
import { patternOf } from './examples.ts';

/** Where a page's examples run. The folder lies inside the package's, so `sinterdb` can be imported there. */
export interface Site {
  readonly folder: string;
  readonly packageFolder: string;
}

type Runner = (code: string, site: Site) => Promise<unknown>;

/** These set up or check a clone, or serve until they are stopped. */
const NOT_RUN = /^(\w+=('[^']*'|\S+) )*(npm|git|cd|\.ci\/\S+|npx(?! sinter\b)|(npx )?sinter playground)\b.*/gm;

/** Runs commands in bash, at the smallest scale, and gives all that they print. */
async function bash(commands: string, { folder, packageFolder }: Site): Promise<string> {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const [, name] of commands.matchAll(/^npm run (\S+)/gm)) expect(scripts).toHaveProperty([name]);
  const script = commands
    .replace(NOT_RUN, '')
    .replaceAll('npx sinter', 'sinter')
    .replace(/ --runs \d+/g, '')
    .replaceAll('sinter bench', 'sinter bench --ssb 0.01 --runs 1')
    .replace(/(--ssb|--sf) [\d.]+/g, '$1 0.01');
  const env = { ...process.env, PATH: packageFolder + delimiter + process.env.PATH };
  const run = promisify(execFile)('bash', ['-e', '-o', 'pipefail', '-c', script], { cwd: folder, env });
  run.child.stdin?.end();
  return (await run).stdout;
}

/** Each `$ command` is followed by its output. A line that starts with a space continues the command. */
const transcript: Runner = async (code, site) => {
  for (const [, command, shown] of code.matchAll(/^\$ (.*(?:\n .*)*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const printed = await bash(`{\n:\n${command}\n} 2>&1 || true`, site);
    const output = printed.replace(/^(Generating|Loading|Timing) .*\n/gm, '').trim();
    expect(output).toMatch(new RegExp(`^${patternOf(shown)}$`));
  }
};

const GIVEN = `
  import { Database } from 'sinterdb';
  const db = await Database.open();
  await db.exec("CREATE TABLE sales AS SELECT * FROM 'sales.csv'");
  Object.assign(globalThis, { Database, db });`;

/** A comment after `console.log(…);` is what it prints. */
const program: Runner = async (code, site) => {
  const { code: stripped } = transform(code, { transforms: ['typescript'], disableESTransforms: true });
  await writeFile(join(site.folder, 'given.js'), GIVEN);
  await writeFile(join(site.folder, 'example.js'), stripped);
  const shown = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);
  expect(await bash('node --import ./given.js example.js', site)).toMatch(new RegExp(patternOf(shown.join('…'))));
};

const sql: Runner = async (code, site) => {
  await writeFile(join(site.folder, 'example.sql'), code);
  await bash('sinter query --db page.sinter -f example.sql', site);
};

/** How to run an example, by the label of its fence. Each fails if the example does. */
export const RUNNERS: Readonly<Record<string, Runner>> = {
  sh: bash,
  console: transcript,
  ts: program,
  js: program,
  sql,
};
