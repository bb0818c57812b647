import { SinterError } from '../../../ir/errors.ts';

const MIB = 2 ** 20;

/** Ordinary writers make pages of up to 100 MB, which must load under any limit. */
const MIN_BYTES = 256 * MIB;
/** Stands in for a memory limit that is higher, or absent. */
const MAX_LIMIT_BYTES = 2048 * MIB;
/** The size of a 32-bit memory, which no file's allowance need exceed. */
const MAX_BYTES = 4096 * MIB;
/** Few real files unpack further than this. */
const USUAL_RATIO = 32;

/**
 * How much the readers of some files may hold unpacked at one time. That lies outside the database's memory, and a
 * small file can unpack to any size, so a reader asks before it allocates.
 */
export class DecompressionBudget {
  private constructor(
    private readonly total: number,
    private used: number,
  ) {}

  static of(files: readonly { readonly size: number }[], memoryLimit: number): DecompressionBudget {
    const stored = files.reduce((sum, { size }) => sum + size, 0);
    const total = Math.max(MIN_BYTES, Math.min(memoryLimit, MAX_LIMIT_BYTES), USUAL_RATIO * stored);
    return new DecompressionBudget(Math.min(total, MAX_BYTES), 0);
  }

  get left(): number {
    return this.total - this.used;
  }

  /** What is now left, for work that frees all it has taken when it ends. */
  rest(): DecompressionBudget {
    return new DecompressionBudget(this.total, this.used);
  }

  /** `what` is the subject of the message. */
  take(bytes: number, what: string): void {
    if (!(bytes >= 0)) throw new SinterError('INVALID_FILE', `${what} would take ${bytes} bytes`);
    if (this.used + bytes > this.total) {
      const advice = this.total < MAX_LIMIT_BYTES ? '; a higher memoryLimit allows more' : '';
      const limit = `the ${Math.floor(this.total / MIB)} MiB that may be held unpacked`;
      throw new SinterError('LIMIT_EXCEEDED', `${what} would take more than ${limit}${advice}`);
    }
    this.used += bytes;
  }

  giveBack(bytes: number): void {
    this.used -= bytes;
  }
}
