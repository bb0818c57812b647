import { Database, SinterError } from '../runtime/index.ts';
import { acceptFiles, acceptUrls } from './data/file-choice.ts';
import { openFiles, openSsb, openUrl } from './data/opening.ts';
import { DATABASE_FILE } from './data/written-files.ts';
import { byId } from './page/dom.ts';
import { messageOf } from './page/failures.ts';
import { counted } from './page/figures.ts';
import { clearMessages, showNotice, showStrayErrors } from './page/messages.ts';
import { recall, remember } from './page/remembered.ts';
import { type PageTask, perform, performAtOnce } from './page/tasks.ts';
import { offerThemes } from './page/theme.ts';
import { fetchFunctions } from './query/completion.ts';
import { Editor } from './query/editor.ts';
import { acceptExamples, firstExample, nameExample } from './query/examples.ts';
import { offerHistory } from './query/history.ts';
import { offerEnlarging } from './result/enlarging.ts';
import { offerExports } from './result/export-buttons.ts';
import { clearResult } from './result/result.ts';
import { PlaygroundSession } from './session.ts';

showStrayErrors();
offerThemes();

const editor = new Editor();
editor.text = recall('draft') ?? '';
editor.onChange = () => {
  remember('draft', editor.text);
  nameExample(editor.text);
};

const opening = openSession();

/** The tables are kept in the browser's storage, unless another tab has the file or there is no storage. */
async function openSession(): Promise<PlaygroundSession> {
  const saved = await Database.open(DATABASE_FILE, { networkAccess: true }).catch((error) => {
    const isLocked = error instanceof SinterError && error.code === 'LOCKED';
    showNotice(`Tables are not being saved: ${isLocked ? 'another tab has them open.' : messageOf(error)}`);
  });
  const db = saved ?? (await Database.open(undefined, { networkAccess: true }));
  byId('threads').textContent = counted(Number((await db.query('SHOW threads')).rows()[0][0]), 'thread');
  return new PlaygroundSession(db, editor, saved !== undefined);
}

function act(work: (session: PlaygroundSession, task: PageTask) => Promise<void>): void {
  clearMessages();
  void perform(async (task) => work(await opening, task));
}

const run = (script: string): void => void opening.then((session) => session.request(script));

acceptFiles((files) => act((session, task) => openFiles(session, files, task)));
acceptUrls((url) => act((session, task) => openUrl(session, url, task)));
acceptExamples(async (sql) => run((await opening).edit(sql)));
offerHistory(async (sql) => (await opening).edit(sql));
offerEnlarging(async () => (await opening).study());
byId('generate').onclick = () => {
  const scale = Number(byId<HTMLSelectElement>('scale').value);
  act((session, task) => openSsb(session, scale, task));
};
byId('commit').onclick = () => run('COMMIT');
byId('rollback').onclick = () => run('ROLLBACK');
// The first run may have ended before the second click of a double click.
byId('run').onclick = ({ detail }) => detail <= 1 && run(editor.text);
addEventListener('keydown', ({ key, ctrlKey, metaKey, repeat }) => {
  if (key === 'Enter' && (ctrlKey || metaKey) && !repeat && !byId<HTMLDialogElement>('url-dialog').open)
    run(editor.text);
});

void performAtOnce(fetchFunctions);
void perform(async (task) => {
  task.report('Starting');
  const session = await opening;
  offerExports(session);
  await session.refresh('lineorder');
  nameExample(editor.text);
  // A script from an earlier visit may write, so it waits to be asked for.
  if (editor.text === '') await session.run(session.edit(firstExample()), task);
  else clearResult('Run the query to see its rows.');
});
