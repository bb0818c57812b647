import type { PlainGroup } from './plain-groups.ts';

/** Ends the reading of a file before its last record. */
export class ReadingStopped extends Error {}

/** Reads a file. It waits for `take` with each delivery, and calls `check` often. Either may throw. */
type Producer = (take: (groups: readonly PlainGroup[]) => Promise<void>, check: () => void) => Promise<void>;

/** Turns a reading, which pushes groups, into something that a scan pulls them from. It reads only while one waits. */
export class GroupCursor {
  /** The first row that it still has. */
  start = 0;
  private readonly groups: PlainGroup[] = [];
  private hasEnded = false;
  private isStopped = false;
  /** Present while the producer runs. */
  private delivery: Promise<void> | undefined;
  private waiter: { resolve(): void; reject(error: unknown): void } | undefined;
  private resume: () => void;

  constructor(produce: Producer) {
    const end = () => {
      this.hasEnded = true;
      this.waiter?.resolve();
    };
    this.resume = () => produce(this.take, this.check).then(end, (error) => this.waiter?.reject(error));
  }

  /** The group that starts at a row, if there is one. Those before it are given up. */
  async groupAt(row: number): Promise<PlainGroup | undefined> {
    while (this.start < row && this.groups.length > 0) this.start += this.groups.splice(0, 1)[0].rows;
    while (this.groups.length === 0 && !this.hasEnded) {
      this.delivery ??= new Promise((resolve, reject) => {
        this.waiter = { resolve, reject };
        this.resume();
      });
      await this.delivery;
    }
    return this.groups.at(0);
  }

  stop(): void {
    this.isStopped = true;
    if (this.waiter && !this.delivery) this.resume();
  }

  private readonly check = (): void => {
    if (this.isStopped) throw new ReadingStopped();
  };

  private readonly take = async (groups: readonly PlainGroup[]): Promise<void> => {
    if (groups.length === 0) return;
    this.groups.push(...groups);
    await new Promise<void>((resume) => {
      this.resume = resume;
      this.delivery = undefined;
      this.waiter?.resolve();
    });
    this.check();
  };
}
