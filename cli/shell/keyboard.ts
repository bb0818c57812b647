import { type Completer, createInterface } from 'node:readline/promises';
import { PassThrough } from 'node:stream';

const CTRL_C = '\x03';
const FIRST_LINE = new RegExp(`^[^\r\n${CTRL_C}]*(\r\n|.)?`, 's');

/** How a line is asked for. */
export interface Question {
  readonly prompt: string;
  readonly history: string[];
  readonly completer: Completer;
}

/** What came of a question: a line, Ctrl-C or Ctrl-D. */
export type PromptReply = { readonly kind: 'line'; readonly text: string } | { readonly kind: 'interrupt' | 'end' };

/**
 * The terminal's keys. Node's line editor gets them one line at a time, so that what is pasted or typed ahead appears
 * at its own prompt, after the results before it. Between questions only Ctrl-C has an effect.
 */
export class Keyboard {
  #typedAhead = '';
  /** The line editor's input, until the end of its line has been passed to it. */
  #editor: PassThrough | undefined;
  #work = new AbortController();
  #hasEnded = false;

  constructor() {
    process.stdin.setRawMode(true).setEncoding('utf8').on('data', this.#receive).on('end', this.#hangUp);
  }

  /** Aborted by Ctrl-C after the latest question. */
  get signal(): AbortSignal {
    return this.#work.signal;
  }

  async ask({ prompt, history, completer }: Question): Promise<PromptReply> {
    if (this.#hasEnded) return { kind: 'end' };
    const input = new PassThrough();
    const historySize = history.length + 1;
    const editor = createInterface({ input, output: process.stdout, prompt, history, historySize, completer });
    this.#work = new AbortController();
    try {
      return await new Promise<PromptReply>((resolve) => {
        editor.on('line', (text) => resolve({ kind: 'line', text }));
        editor.on('close', () => resolve({ kind: 'end' }));
        editor.on('SIGINT', () => {
          editor.write(null, { name: 'end' });
          resolve({ kind: 'interrupt' });
        });
        editor.on('SIGTSTP', () => {
          suspend();
          editor.prompt(true);
        });
        editor.prompt();
        this.#editor = input;
        this.#passOn();
      });
    } finally {
      this.#editor = undefined;
      editor.close();
    }
  }

  close(): void {
    process.stdin.off('data', this.#receive).off('end', this.#hangUp).pause();
    if (!this.#hasEnded) process.stdin.setRawMode(false);
  }

  readonly #receive = (keys: string): void => {
    this.#typedAhead += keys;
    if (this.#editor) this.#passOn();
    else if (keys.includes(CTRL_C)) {
      this.#typedAhead = keys.slice(keys.lastIndexOf(CTRL_C) + 1);
      this.#work.abort();
    }
  };

  readonly #hangUp = (): void => {
    this.#hasEnded = true;
    this.#work.abort();
    this.#editor?.end();
  };

  #passOn(): void {
    const [keys = '', ending] = FIRST_LINE.exec(this.#typedAhead) ?? [];
    this.#typedAhead = this.#typedAhead.slice(keys.length);
    this.#editor?.write(keys);
    if (ending) this.#editor = undefined;
  }
}

/** Ctrl-Z stops the whole process group, which under `npx` holds more than this process. It returns on `fg`. */
function suspend(): void {
  process.stdin.setRawMode(false);
  process.kill(0, 'SIGTSTP');
  process.stdin.setRawMode(true);
}
