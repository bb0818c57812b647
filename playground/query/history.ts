import { element } from '../page/dom.ts';
import { offerMenu } from '../page/menu.ts';
import { recall, remember } from '../page/remembered.ts';

const MAX_ENTRIES = 200;

/** Browsers keep about five million characters for a page. */
const MAX_CHARACTERS = 1_000_000;
const SHOWN_CHARACTERS = 300;

const when = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

/** Puts a script at the top of the history. The list is read anew each time, since another tab may have added to it. */
export function addToHistory(sql: string): void {
  if (sql.trim() === '' || sql.length > MAX_CHARACTERS) return;
  const entries = [{ sql, time: Date.now() }, ...(recall('history') ?? []).filter((entry) => entry.sql !== sql)];
  let room = MAX_CHARACTERS;
  const fits = (entry: { sql: string }): boolean => {
    room -= entry.sql.length;
    return room >= 0;
  };
  remember('history', entries.slice(0, MAX_ENTRIES).filter(fits));
}

/** Lists the history, the latest first. */
export function offerHistory(onChoice: (sql: string) => void): void {
  offerMenu('history', () => [
    ...(recall('history') ?? []).map(({ sql, time }) => ({
      contents: [element('code', '', sql.slice(0, SHOWN_CHARACTERS)), element('span', 'hint', when.format(time))],
      choose: () => onChoice(sql),
    })),
    { contents: [element('span', 'hint', 'Clear the history')], choose: () => remember('history', []) },
  ]);
}
