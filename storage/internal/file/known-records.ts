import { spelledByValue } from '../../../ir/fingerprint.ts';

/**
 * Gives a reader that follows the file the same object for a definition that has not changed, so that the plans and
 * indexes that hang on it last.
 */
export class KnownRecords {
  private readonly former: ReadonlyMap<string, unknown>;
  private readonly made = new Map<string, unknown>();

  constructor(former?: KnownRecords) {
    this.former = former?.made ?? new Map();
  }

  of<T>(record: object, make: () => T): T {
    const key = spelledByValue(record);
    const known = (this.former.get(key) as T | undefined) ?? make();
    this.made.set(key, known);
    return known;
  }
}
