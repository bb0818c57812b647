import { isOvertaken } from '../../storage/internal/file/faults.ts';
import type { RandomAccessFile } from '../../storage/internal/file/random-access.ts';
import type { Storage } from '../../storage/internal/storage.ts';

/** With a hold, the second attempt succeeds. The others are for a writer that no hold can reach. */
export const MAX_ATTEMPTS = 10;

/** Keeps the writer from using the space of a snapshot again, until all that share it have released it. */
export class Hold {
  #owners = 1;

  constructor(private readonly end: (() => void) | undefined) {}

  retain(): this {
    this.#owners++;
    return this;
  }

  release(): void {
    if (--this.#owners === 0) this.end?.();
  }
}

/** Reads the file's catalog. If the writer has used its space again meanwhile, it starts again under a hold. */
export async function outrunning<T>(file: RandomAccessFile, read: () => T): Promise<T> {
  let hold: { release(): void } | undefined;
  try {
    for (let attempt = 1; ; attempt++) {
      try {
        return read();
      } catch (error) {
        if (!isOvertaken(error) || attempt === MAX_ATTEMPTS) throw error;
      }
      hold ??= await file.hold?.();
    }
  } finally {
    hold?.release();
  }
}

/**
 * Lets a read-only database keep up with the file's writer, which may be in another process. A query trusts to its speed:
 * every block has a checksum, so it notices if the writer has used one's space again. It then catches up with the latest
 * commit, and starts again under a hold. What cannot start again takes a hold beforehand.
 */
export class Follower {
  /** Some of the state that it has may be gone from the file. */
  #isOvertaken = false;

  /** One that `isEager` catches up for each statement, and any other only when it is overtaken. */
  constructor(
    private readonly storage: Storage,
    private readonly file: RandomAccessFile,
    private readonly isEager = true,
  ) {}

  wasOvertaken(): void {
    this.#isOvertaken = true;
  }

  catchUp(): Promise<void> {
    return outrunning(this.file, () => this.#catchUpIfDue());
  }

  /** Protects a state that is whole, and all later ones. A writer that comes later is told only after a moment. */
  async hold({ loadsIfUnheard = false } = {}): Promise<Hold> {
    const held = await this.file.hold?.();
    try {
      await outrunning(this.file, () => {
        this.#isOvertaken ||= !this.isEager && this.storage.isBehind && !this.#rescuesState();
        this.#catchUpIfDue();
        if (loadsIfUnheard && !held?.isHeard) this.storage.loadIfSmall();
      });
    } catch (error) {
      held?.release();
      throw error;
    }
    return new Hold(held?.release);
  }

  /** Whether all of a state that the writer has left behind could still be brought into memory. */
  #rescuesState(): boolean {
    try {
      return this.storage.loadIfSmall();
    } catch (error) {
      if (isOvertaken(error)) return false;
      throw error;
    }
  }

  #catchUpIfDue(): void {
    if (this.isEager || this.#isOvertaken) this.storage.catchUp();
    this.#isOvertaken = false;
  }
}
