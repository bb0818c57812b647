import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, mkdir, writeFile } from 'node:fs/promises';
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

/** These set up, test or measure a clone, as `.ci/run` does. The other tests in this folder check what they name. */
const IN_A_CLONE = /^(\w+=('[^']*'|\S+) )*(npm (install$|start|test|run )|npx vitest run ).*/gm;
const PLAYGROUND = /^(npx )?sinter playground$/gm;

/** Starts the playground on any free port, asks for its page, and stops it. `test/browser` works the page itself. */
async function visitPlayground({ packageFolder }: Site): Promise<void> {
  for (const name of ['browser', 'playground']) await mkdir(join(packageFolder, 'dist', name), { recursive: true });
  await copyFile('playground/index.html', join(packageFolder, 'dist/playground/index.html'));
  const server = spawn(join(packageFolder, 'sinter'), ['playground', '--port', '0']);
  const exit = once(server, 'exit');
  try {
    const url = String(await Promise.race([once(server.stdout, 'data'), exit])).trim();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await (await fetch(url)).text()).toContain('<title>Sinter playground</title>');
  } finally {
    server.kill('SIGINT');
    await exit;
  }
}

/** Runs commands in bash, at the smallest scale, and gives all that they print. */
async function bash(commands: string, site: Site): Promise<string> {
  const { folder, packageFolder } = site;
  if (commands.match(PLAYGROUND)) await visitPlayground(site);
  const script = commands
    .replace(IN_A_CLONE, '')
    .replace(PLAYGROUND, '')
    .replaceAll('npx sinter', 'sinter')
    .replace(/ --runs \d+/g, '')
    .replaceAll('sinter bench', 'sinter bench --ssb 0.01 --runs 1')
    .replace(/(--ssb|--sf) [\d.]+/g, '$1 0.01');
  expect(script, 'a line that would reach the network has no check').not.toMatch(/^(npm|npx|git) /m);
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
