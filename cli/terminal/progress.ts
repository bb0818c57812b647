/** Returns to the start of a terminal's line, and erases it. */
export const CLEAR_LINE = '\r\x1b[K';

/**
 * Runs one step of a long job and shows it on standard error. A terminal gets a line that counts up and then
 * vanishes; a log gets the label once.
 */
export async function withProgress<T>(label: string, work: (report: (done: number) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY) {
    stderr.write(`${label}\n`);
    return work(() => {});
  }
  stderr.write(label);
  try {
    return await work((done) => stderr.write(`${CLEAR_LINE}${label} ${Math.floor(done * 100)}%`));
  } finally {
    stderr.write(CLEAR_LINE);
  }
}
