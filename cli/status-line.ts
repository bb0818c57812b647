import type { OpenOptions } from '../runtime/index.ts';
import { escapeControls } from './control-characters.ts';
import { CLEAR_LINE } from './progress.ts';

/** A load that is over sooner shows no progress. */
const QUIET_MS = 400;
const REDRAW_MS = 100;

class FileReports {
  #nextDraw: number | undefined;
  #isShown = false;

  readonly onNotice = (message: string): void => {
    this.clear();
    process.stderr.write(`Notice: ${escapeControls(message)}\n`);
  };

  readonly onProgress: Required<OpenOptions>['onProgress'] = ({ file, bytesRead, totalBytes }) => {
    const now = performance.now();
    this.#nextDraw ??= now + QUIET_MS;
    if (bytesRead >= totalBytes) this.clear();
    else if (process.stderr.isTTY && now >= this.#nextDraw) {
      const name = escapeControls(file).slice(-Math.max(10, process.stderr.columns - 20));
      process.stderr.write(`${CLEAR_LINE}Reading ${name} ${Math.floor((100 * bytesRead) / totalBytes)}%`);
      this.#nextDraw = now + REDRAW_MS;
      this.#isShown = true;
    }
  };

  /** Takes away the line of progress. */
  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#nextDraw = undefined;
    this.#isShown = false;
  }
}

/** Prints notices on standard error. A terminal also gets a line that counts up during a long load. */
export const fileReports = new FileReports();
