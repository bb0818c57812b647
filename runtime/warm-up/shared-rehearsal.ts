import type { Platform } from '../platform/platform.ts';
import type { Rehearsal } from './rehearsal.ts';
import type { Rehearsing } from './warm-up.ts';

/** What one database has rehearsed serves all others, so a process has one rehearsal. Its code is loaded on demand. */
class SharedRehearsal implements Rehearsing {
  isOver = false;
  #isBusy = false;
  #rehearsal: Rehearsal | undefined;

  async step(platform: Platform): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    let isLeft = false;
    try {
      this.#rehearsal ??= new (await import('./rehearsal.ts')).Rehearsal(platform);
      isLeft = await this.#rehearsal.step();
    } finally {
      this.#isBusy = false;
      this.isOver = !isLeft;
    }
  }
}

export const REHEARSAL = new SharedRehearsal();
