/**
 * Runs work that Ctrl-C cancels, so that it can remove its temporary files and close the database. The process then
 * ends by that signal, which tells a calling script to stop too. A second Ctrl-C does not wait.
 */
export async function untilInterrupted(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const interrupt = (): void => {
    controller.abort();
    process.once('exit', () => process.kill(process.pid, 'SIGINT'));
  };
  process.once('SIGINT', interrupt);
  try {
    await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    process.off('SIGINT', interrupt);
  }
}
