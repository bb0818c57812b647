import { foldName } from '../../ir/catalog.ts';
import type { AttachedCatalog } from '../../storage/internal/catalog.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import { Follower, type Hold } from './follower.ts';

/** A database that ATTACH has added to an instance. Its file stays open until it is detached and no snapshot reads it. */
export class Attachment {
  /** Present if it is a file that another may write. */
  readonly follower: Follower | undefined;
  #users = 1;
  /** Settles once the file is closed. Absent while it has users. */
  closed: Promise<void> | undefined;

  constructor(
    readonly name: string,
    readonly storage: Storage,
    readonly readOnly: boolean,
  ) {
    this.follower = storage.followedFile && new Follower(storage, storage.followedFile);
  }

  retain(): void {
    this.#users++;
  }

  release(): void {
    // All commits are durable by now, so a failure to close loses nothing.
    if (--this.#users === 0) this.closed = this.storage.close().catch(() => {});
  }
}

/** The attached databases of an instance. Only the holder of its write lock changes the list. */
export class Attachments {
  all: readonly Attachment[] = [];

  find(name: string): Attachment | undefined {
    return this.all.find((attachment) => foldName(attachment.name) === foldName(name));
  }

  get isFollowing(): boolean {
    return this.all.some(({ follower }) => follower);
  }

  /** Catches up with the writers of the files that are only read here. With a list, it adds a hold on each. */
  async follow(holds?: Hold[]): Promise<void> {
    const followed = this.all.filter(({ follower }) => follower);
    for (const attachment of followed) attachment.retain();
    try {
      for (const { follower } of followed) {
        if (follower && holds) holds.push(await follower.hold());
        else await follower?.catchUp();
      }
    } finally {
      for (const attachment of followed) attachment.release();
    }
  }

  add(attachment: Attachment): void {
    this.all = [...this.all, attachment];
  }

  /** Waits for the file to close, unless a query or a transaction is still reading it. */
  async remove(attachment: Attachment): Promise<void> {
    this.all = this.all.filter((other) => other !== attachment);
    attachment.release();
    await attachment.closed;
  }

  /** The catalog of each: the durable one for a reader, and the latest for a writer. The caller owns them. */
  catalogs(state: 'snapshot' | 'latest'): AttachedCatalog[] {
    return this.all.map((attachment) => {
      const catalog = attachment.storage[state]();
      catalog.database = attachment.name;
      attachment.retain();
      return { catalog, source: attachment };
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((attachment) => this.remove(attachment)));
  }
}
