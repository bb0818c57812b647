import { messageOf } from '../cli/failures.ts';

/** What has gone wrong in a long run, which goes on without it and then exits with a failure. */
export class Faults {
  readonly #messages: string[] = [];

  /** Gives nothing if the work fails. */
  async attempt<T>(label: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const message = `${label}: ${messageOf(error)}`;
      console.error(`FAILED ${message}`);
      this.#messages.push(message);
      process.exitCode = 1;
      return undefined;
    }
  }

  /** The failures as Markdown, or else the words for success. */
  verdict(success: string): string {
    if (this.#messages.length === 0) return success;
    return ['**These failed, and are left out of the figures:**\n', ...this.#messages].join('\n- ');
  }
}
