import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';

export const hasTmux = spawnSync('tmux', ['-V']).status === 0;

/** A real terminal, 50 columns wide, on a tmux server of its own. */
export class Terminal {
  readonly #socket: string;

  /** Runs a command line in a folder. When it ends, the screen shows its exit status. */
  constructor(folder: string, commandLine: string) {
    this.#socket = join(folder, 'tmux');
    const script = `${commandLine}; echo "status $?"; cat`;
    this.#tmux(['-f', '/dev/null', 'new-session', '-d', '-x', '50', '-y', '100', '-c', folder, 'sh', '-c', script]);
  }

  /** Presses keys that tmux has names for, such as `Up` and `C-c`. */
  press(...keys: string[]): void {
    this.#tmux(['send-keys', ...keys]);
  }

  paste(text: string): void {
    this.#tmux(['load-buffer', '-', ';', 'paste-buffer'], text);
  }

  /** The screen's text, or that with the escape sequences of its colours. */
  screen({ colours = false } = {}): string {
    return this.#tmux(['capture-pane', colours ? '-pe' : '-p']).trimEnd();
  }

  /** Waits until the screen's last lines are these. */
  async endsWith(...lines: string[]): Promise<void> {
    await expect.poll(() => this.screen().split('\n').slice(-lines.length), { timeout: 60_000 }).toEqual(lines);
  }

  close(): void {
    this.#tmux(['kill-server']);
  }

  #tmux(args: readonly string[], input?: string): string {
    return execFileSync('tmux', ['-u', '-S', this.#socket, ...args], { input, encoding: 'utf8' });
  }
}
