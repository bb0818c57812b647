import { readdir } from 'node:fs/promises';
import {
  KEYWORDS,
  OPENING_KEYWORDS,
  quoteName,
  spellName,
  TABLE_KEYWORDS,
} from '../../frontend/sql/syntax/spelling.ts';
import { nameOf, type Token, tokensOf } from '../../frontend/sql/syntax/tokens.ts';
import type { Database } from '../../runtime/index.ts';
import { listColumns } from '../catalog.ts';
import { escapeControls } from '../terminal/control-characters.ts';
import { DOT_COMMANDS } from './dot-commands.ts';

/** The texts that may replace the end of a line, and that end. */
type Completion = [candidates: string[], typed: string];

/** What Tab offers at the end of `line`, which goes on from the unfinished statement `pending`. */
export async function complete(db: Database, pending: string, line: string): Promise<Completion> {
  if (!pending && /^\s*\./.test(line)) return completeCommand(db, line.trimStart());
  const sql = pending + line;
  const all = [...tokensOf(sql)];
  const tokens = all.slice(all.findLastIndex(({ text }) => text === ';') + 1);
  const last = tokens.at(-1);
  const isTyping = last?.end === sql.length && last.start >= pending.length && /^['"\w\x80-\uffff]/.test(last.text);
  const typed = isTyping ? last.text : '';
  if (typed.startsWith("'")) return completePath(typed.slice(1));
  return matching(await wordsAfter(db, isTyping ? tokens.slice(0, -1) : tokens, typed), typed);
}

async function wordsAfter(db: Database, tokens: readonly Token[], typed: string): Promise<string[]> {
  const inTypedCase = (keyword: string) => (/[a-z]/.test(typed) ? keyword.toLowerCase() : keyword);
  const previous = tokens.at(-1)?.text.toUpperCase();
  if (previous === undefined) return OPENING_KEYWORDS.map(inTypedCase);
  const spelt = typed.startsWith('"') ? quoteName : spellName;
  const columns = await columnsIn(db);
  const tables = columns.map(({ table }) => table.split('.').map(spelt).join('.'));
  if (TABLE_KEYWORDS.includes(previous)) return tables;

  // Once a statement names tables, only their columns are offered.
  const columnsOf = (some: readonly Token[]) => {
    const mentioned = new Set(some.map((token) => nameOf(token)?.toLowerCase()));
    return columns.filter(({ table }) => mentioned.has(table.toLowerCase().replace(/^[^.]*\./, '')));
  };
  const choices = [previous === '.' ? columnsOf(tokens.slice(-2)) : [], columnsOf(tokens), columns];
  const names = (choices.find(({ length }) => length > 0) ?? []).map(({ column }) => spelt(column));
  return previous === '.' ? names : [...names, ...tables, ...KEYWORDS.map(inTypedCase)];
}

async function completeCommand(db: Database, line: string): Promise<Completion> {
  const [, name, argument] = /^(\S+)(?:\s+(.*))?$/s.exec(line) ?? [];
  if (argument === undefined) return matching([...DOT_COMMANDS.keys()], name);
  const takes = DOT_COMMANDS.get(name)?.takes ?? [];
  if (takes === 'FILE') return completePath(argument);
  return matching(takes === 'TABLE' ? (await columnsIn(db)).map(({ table }) => table) : takes, argument);
}

async function completePath(path: string): Promise<Completion> {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const files = await readdir(folder || '.', { withFileTypes: true }).catch(() => []);
  const names = files.map((file) => (file.isDirectory() ? `${file.name}/` : file.name));
  // A quote in a name would end the string that the path is in.
  return matching(
    names.filter((name) => !name.includes("'")),
    path.slice(folder.length),
  );
}

async function columnsIn(db: Database): Promise<{ table: string; column: string }[]> {
  return (await listColumns(db)).rows.map(([table, column]) => ({ table: String(table), column: String(column) }));
}

/** The line editor prints candidates as they are, so those with control characters are left out. */
function matching(words: readonly string[], typed: string): Completion {
  const start = typed.toLowerCase();
  const fits = (word: string) => word.toLowerCase().startsWith(start) || word.toLowerCase().startsWith(`"${start}`);
  return [[...new Set(words)].filter((word) => fits(word) && escapeControls(word) === word).sort(), typed];
}
