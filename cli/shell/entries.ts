import { tokensOf } from '../../frontend/sql/syntax/tokens.ts';
import { asCommand } from './habits.ts';

/** One thing for the shell to do: a SQL statement, or a dot command. */
export interface ShellEntry {
  readonly kind: 'statement' | 'command';
  readonly text: string;
  /** The line of the input on which it starts. */
  readonly line: number;
}

/** Gathers lines into entries. It uses the parser's scanner, so the two agree on which semicolon ends a statement. */
export class EntryReader {
  #line = 0;
  /** The unfinished statement, up to its last token. */
  #scanned = '';
  /** The rest, which is scanned again with the next line: it may be a string or a comment that is still open. */
  #tail = '';

  /** The text of the statement that has begun and not ended. */
  get pending(): string {
    return this.#scanned + this.#tail;
  }

  /** The entries that this line completes. */
  read(line: string): ShellEntry[] {
    this.#line++;
    const command = this.pending ? '' : asCommand(line).trim();
    if (/^[.\\]/.test(command)) return [{ kind: 'command', text: command, line: this.#line }];
    const text = `${this.#tail}${line}\n`;
    const entries: ShellEntry[] = [];
    let start = this.#scanned ? 0 : undefined;
    let last = text.length;
    for (const token of tokensOf(text)) {
      if (token.text !== ';') {
        start ??= token.start;
        last = token.start;
      } else if (start !== undefined) {
        entries.push(this.#statement(this.#scanned + text.slice(start, token.end)));
        [this.#scanned, start, last] = ['', undefined, text.length];
      }
    }
    this.#scanned += text.slice(start ?? last, last);
    this.#tail = text.slice(last);
    return entries;
  }

  /** The entries of a whole script, whose last statement needs no semicolon. */
  static *of(script: string): Iterable<ShellEntry> {
    const reader = new EntryReader();
    for (const line of script.split('\n')) yield* reader.read(line);
    if (reader.pending) yield reader.#statement(reader.pending.slice(0, -1));
  }

  #statement(text: string): ShellEntry {
    return { kind: 'statement', text, line: this.#line - text.split('\n').length + 1 };
  }
}
