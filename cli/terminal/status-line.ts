import type { Progress, QueryProgress } from '../../runtime/index.ts';
import { escapeControls } from './control-characters.ts';
import { CLEAR_LINE } from './progress.ts';

/** Work that is over sooner shows no progress. */
const QUIET_MS = 400;
const REDRAW_MS = 100;

const percent = (share: number): string => `${Math.floor(100 * share)}%`;

class StatusLine {
  #start: number | undefined;
  #nextDraw = 0;
  #isShown = false;
  /** A file's progress says more than that of the pipeline that reads it. */
  #isReading = false;

  readonly onNotice = (message: string): void => {
    this.#erase();
    process.stderr.write(`Notice: ${escapeControls(message)}\n`);
  };

  readonly onProgress = ({ file, bytesRead, totalBytes }: Progress): void => {
    this.#isReading = bytesRead < totalBytes;
    const name = file.slice(-Math.max(10, process.stderr.columns - 30));
    if (this.#isReading) this.show(`Reading ${name} ${percent(bytesRead / totalBytes)}`);
    else this.#erase();
  };

  readonly onQueryProgress = ({ pipeline, pipelines, share }: QueryProgress): void => {
    if (this.#isReading) return;
    this.show(`Running pipeline ${pipeline} of ${pipelines}${share === undefined ? '' : `: ${percent(share)}`}`);
  };

  /** Says what is being done, and for how long. It may be called as often as is convenient. */
  show(activity: string): void {
    const now = performance.now();
    this.#start ??= now;
    if (!process.stderr.isTTY || now < Math.max(this.#start + QUIET_MS, this.#nextDraw)) return;
    const line = `${escapeControls(activity)} (${((now - this.#start) / 1000).toFixed(1)} s)`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || Infinity) - 1));
    this.#nextDraw = now + REDRAW_MS;
    this.#isShown = true;
  }

  /** Takes the line away, since the work has ended. */
  clear(): void {
    this.#erase();
    this.#start = undefined;
    this.#isReading = false;
  }

  #erase(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }
}

/** Prints notices on standard error. A terminal also gets a line that counts up during a long statement. */
export const statusLine = new StatusLine();
