import { byId } from '../page/dom.ts';
import { download } from '../page/download.ts';
import { whole } from '../page/figures.ts';
import { offerMenu } from '../page/menu.ts';
import { performAtOnce } from '../page/tasks.ts';
import type { PlaygroundSession } from '../session.ts';
import { CLIPBOARD_FORMAT, DOWNLOAD_FORMATS, exportResult } from './exporting.ts';

/** About what a spreadsheet takes in one paste. */
const MAX_COPIED_CELLS = 5_000_000;
const CONFIRMATION_MS = 1500;

/** Makes Copy and Download work on the session's latest result. */
export function offerExports(session: PlaygroundSession): void {
  offerMenu('download', () =>
    DOWNLOAD_FORMATS.map((format) => ({
      contents: [format.label],
      choose: () =>
        performAtOnce(async ({ report, signal }) => {
          report('Writing the file');
          if (session.outcome) download(await exportResult(session.db, session.outcome, format, signal));
        }),
    })),
  );
  const copy = byId('copy');
  copy.onclick = () =>
    performAtOnce(async ({ report, signal }) => {
      const { db, outcome } = session;
      if (!outcome) return;
      if (outcome.result.rowCount * outcome.result.columns.length > MAX_COPIED_CELLS)
        throw new Error(`At most ${whole(MAX_COPIED_CELLS)} cells can be copied. Download the result instead.`);
      report('Copying');
      const type = 'text/plain';
      const text = exportResult(db, outcome, CLIPBOARD_FORMAT, signal).then((file) => new Blob([file], { type }));
      // The clipboard must be asked during the click, so it is given a promise.
      await Promise.all([text, navigator.clipboard.write([new ClipboardItem({ [type]: text })])]);
      copy.textContent = 'Copied';
      setTimeout(() => copy.replaceChildren('Copy'), CONFIRMATION_MS);
    });
}
