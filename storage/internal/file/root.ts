import { messageOf, SinterError } from '../../../ir/errors.ts';
import { overtaken } from './faults.ts';
import { type Copy, type Header, isSameCheckpoint, readHeader, writeHeader } from './header.ts';
import { type RandomAccessFile, synced } from './random-access.ts';

/** Keeps the two copies of the header, so that one is always whole, and decides whether the file may be written. */
export class Root {
  header: Header;
  private readonly file: RandomAccessFile;
  private readonly session = 1 + Math.floor(Math.random() * 0xffff_ffff);
  /** A copy that is known to be whole. The other is always written first. */
  private sound: Copy;
  /** Changes that follow one another without a pause, as those of a commit do, share one look at the header. */
  private isChecked = false;
  private failure: SinterError | undefined;

  constructor(file: RandomAccessFile) {
    this.file = file;
    [this.header, this.sound] = readHeader(file);
  }

  /** Whether this session has written to the file. */
  get claimed(): boolean {
    return this.header.session === this.session;
  }

  /** For a reader: takes on the file's present header. While one copy is being written, the other may be out of date. */
  follow(): void {
    const [header] = readHeader(this.file);
    if (!isSameCheckpoint(header, this.header) || header.confirmed >= this.header.confirmed) this.header = header;
  }

  /** Throws if another session has written since the file was opened. */
  checkCurrent(): void {
    const [{ session, generation, confirmed }] = readHeader(this.file);
    const { header } = this;
    const isSame = session === header.session && generation === header.generation && confirmed === header.confirmed;
    if (session !== this.session && !isSame) throw overtaken(this.file);
  }

  /**
   * Must come before every change to the file. The first call makes durable what the last writer left, and mends a
   * stale or damaged copy. Later calls stop a writer that the host's lock could not keep out, as on another machine.
   */
  claim(): void {
    if (this.failure) throw this.failure;
    if (this.claimed && this.isChecked) return;
    this.checkCurrent();
    this.isChecked = true;
    queueMicrotask(() => {
      this.isChecked = false;
    });
    if (this.claimed) return;
    this.file.sync();
    for (const _ of this.writingBoth({ ...this.header, session: this.session })) this.file.sync();
  }

  /** Replaces the header durably, or else leaves it as it was. */
  publish(changes: Partial<Header>): Promise<void> {
    const before = this.header;
    return this.attempt(
      () => this.writeBoth({ ...before, ...changes }),
      () => this.writeBoth(before),
    );
  }

  /** Notes how many records of the log are durable. That only helps to detect damage, so it needs no sync. */
  confirm(records: number): void {
    this.header = { ...this.header, confirmed: records };
    this.sound = 1;
    try {
      writeHeader(this.file, 0, this.header);
    } catch {
      // The commit stands: recovery reads on past the confirmed records.
    }
  }

  /** Takes a step that commits. Should both it and its undoing fail, nothing more may be written. */
  async attempt(step: () => Promise<void>, undo: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (cause) {
      try {
        await undo();
      } catch {
        const advice = 'the last commit is stored whole or not at all; open the database again to see which';
        this.failure = new SinterError('IO_ERROR', `${messageOf(cause)}; ${advice}`, { cause });
      }
      throw this.failure ?? cause;
    }
  }

  private async writeBoth(header: Header): Promise<void> {
    for (const _ of this.writingBoth(header)) await synced(this.file);
  }

  /** Yields wherever the file must be synced. */
  private *writingBoth(header: Header): Iterable<void> {
    for (const copy of this.sound === 0 ? ([1, 0] as const) : ([0, 1] as const)) {
      writeHeader(this.file, copy, header);
      yield;
      this.sound = copy;
    }
    this.header = header;
  }
}
