import { quoteName } from '../frontend/sql/syntax/spelling.ts';
import { Database, SinterError } from '../runtime/index.ts';
import { SSB_QUERIES } from '../ssb/queries.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { byId } from './dom.ts';
import { counted } from './figures.ts';
import { loadFile, loadSsb } from './loading.ts';
import { PlaygroundSession } from './session.ts';
import { type PageTask, perform } from './tasks.ts';
import { Editor } from './views/editor.ts';
import { acceptFiles } from './views/file-choice.ts';
import { offerThemes } from './views/theme.ts';

const FIRST_EXAMPLE = 'q2.1';

const WITHOUT_TABLES = `SELECT n % 7 AS remainder, count(*), sum(n)
FROM generate_series(1, 1000000) AS numbers(n)
GROUP BY remainder
ORDER BY remainder`;

const editor = new Editor();
const examples = byId<HTMLSelectElement>('examples');
const opening = openDatabase().then((db) => new PlaygroundSession(db, editor));

/** The tables are kept in the browser's storage, unless another tab has the file or there is no storage. */
async function openDatabase(): Promise<Database> {
  const kept = await Database.open('playground.sinter', { networkAccess: true }).catch((error) => {
    if (!(error instanceof SinterError)) throw error;
    byId('host').title = error.message;
  });
  const db = kept ?? (await Database.open(undefined, { networkAccess: true }));
  const threads = counted(Number((await db.query('SHOW threads')).rows()[0][0]), 'thread');
  byId('host').textContent = `${threads} · ${kept ? 'tables are kept in this browser' : 'tables are not being saved'}`;
  return db;
}

const act = (work: (session: PlaygroundSession, task: PageTask) => Promise<void>): void =>
  perform(async (task) => work(await opening, task));

function run(): void {
  editor.closeCompletion();
  act((session, task) => session.run(task));
}

/** Breaks each line that would not fit the editor at its last AND that does. */
const wrapped = (sql: string): string => sql.replace(/^(?=.{77})(.{1,76}) (AND [a-z(])/gm, '$1\n  $2');

function chooseExample(name: string): void {
  editor.text = wrapped(SSB_QUERIES[name].replace(/^ {4}/gm, '').trim());
  examples.value = name;
}

async function generate(session: PlaygroundSession, task: PageTask): Promise<void> {
  const replaced = session.tables
    .map(({ name }) => name)
    .filter((name) => Object.hasOwn(SSB_SCHEMA, name.toLowerCase()));
  if (replaced.length > 0 && !confirm(`Replace ${replaced.join(', ')}?`)) return;
  await loadSsb(session.db, Number(byId<HTMLSelectElement>('scale').value), task);
  await session.refresh('lineorder');
  chooseExample(FIRST_EXAMPLE);
  await session.run(task);
}

async function open(files: readonly File[], session: PlaygroundSession, task: PageTask): Promise<void> {
  const notices: string[] = [];
  for (const file of files) {
    const loaded = await loadFile(session.db, file, task);
    notices.push(...loaded.notices);
    await session.refresh(loaded.table);
    editor.text = `SELECT * FROM ${quoteName(loaded.table)} LIMIT 100`;
  }
  await session.run(task, notices);
}

offerThemes();
acceptFiles((files) => act((session, task) => open(files, session, task)));
examples.append(...Object.keys(SSB_QUERIES).map((name) => new Option(`SSB ${name}`, name)));
editor.onChange = () => {
  examples.value = '';
};
examples.onchange = () => {
  chooseExample(examples.value);
  run();
};
byId('generate').onclick = () => act(generate);
byId('run').onclick = run;
addEventListener('keydown', ({ key, ctrlKey, metaKey, repeat }) => {
  if (key === 'Enter' && (ctrlKey || metaKey) && !repeat) run();
});

act(async (session, task) => {
  await session.refresh('lineorder');
  if (editor.text !== '') return;
  if (!examples.hidden) chooseExample(FIRST_EXAMPLE);
  else editor.text = WITHOUT_TABLES;
  await session.run(task);
});
