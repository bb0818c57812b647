import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { tokensOf } from '../../frontend/sql/syntax/tokens.ts';
import { messageOf } from '../failures.ts';
import { statusLine } from '../terminal/status-line.ts';
import type { ShellEntry } from './entries.ts';

const KEPT_LINES = 1000;

/** Statements can hold private data. */
const OWNER_ONLY = { mode: 0o600 };

/** What was entered in this shell and in earlier ones. Each appends to the file, so several can be open at once. */
export class History {
  #lines: string[] = [];
  #path = process.env.SINTER_HISTORY ?? join(homedir(), '.sinter_history');

  constructor() {
    this.#withFile((path) => {
      const stored = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
      this.#lines = stored.slice(-KEPT_LINES);
      if (stored.length > 2 * KEPT_LINES) writeFileSync(path, `${this.#lines.join('\n')}\n`, OWNER_ONLY);
    });
  }

  get newestFirst(): string[] {
    return this.#lines.toReversed();
  }

  add({ kind, text }: ShellEntry): void {
    const recalled = kind === 'statement' ? onOneLine(text) : text;
    if (recalled === this.#lines.at(-1)) return;
    this.#lines = this.#lines.concat(recalled.split('\n')).slice(-KEPT_LINES);
    this.#withFile((path) => appendFileSync(path, `${recalled}\n`, OWNER_ONLY));
  }

  #withFile(use: (path: string) => void): void {
    try {
      if (this.#path) use(this.#path);
    } catch (error) {
      statusLine.onNotice(`The history will not be saved: ${messageOf(error)}`);
      this.#path = '';
    }
  }
}

/** The line editor recalls single lines. Only a line break inside a string survives this. */
function onOneLine(sql: string): string {
  let [line, end] = ['', 0];
  for (const token of tokensOf(sql)) {
    const gap = sql.slice(end, token.start);
    line += (gap.includes('\n') ? ' ' : gap) + token.text;
    end = token.end;
  }
  return line;
}
