import { bytesOf, type Entries, type OutputSlice } from './output-rows.ts';

/** How large a group of rows may get. It ends with the row that reaches either limit. */
export interface GroupLimits {
  readonly rows: number;
  readonly bytes: number;
  /** What each row adds, beside its values. */
  readonly rowBytes: number;
  /** Whether a code counts for its entry, as it does where it is spelled out. */
  readonly spellsCodes: boolean;
}

/** A byte of FSST codes counts for so many of text. */
const BYTES_PER_CODE = 3;

/** Up to this length, an entry's text counts for no more than a number's. */
const SHORT_ENTRY_BYTES = 1024;

const knownLengths = new WeakMap<Entries, number>();

/** The most that a code can stand for, if that is much. */
function longEntryBytes(entries: Entries): number {
  const known = knownLengths.get(entries);
  if (known !== undefined) return known;
  const { ends = new Uint32Array() } = entries.column;
  let longest = 0;
  for (let at = 0, start = 0; at < ends.length; start = ends[at++]) longest = Math.max(longest, ends[at] - start);
  knownLengths.set(entries, longest > SHORT_ENTRY_BYTES ? longest : 0);
  return longEntryBytes(entries);
}

/** Cuts a stream of slices into groups, and copies nothing. */
export class RowCutter {
  #waiting: OutputSlice[] = [];
  #rows = 0;
  #bytes = 0;

  constructor(private readonly limits: GroupLimits) {}

  /** Returns the groups that these rows have filled. */
  add(whole: OutputSlice): OutputSlice[][] {
    const groups: OutputSlice[][] = [];
    for (let { start } = whole; start < whole.end; ) {
      const slice = this.#fitting({ ...whole, start, end: Math.min(whole.end, start + this.limits.rows - this.#rows) });
      this.#waiting.push(slice);
      this.#rows += slice.end - start;
      this.#bytes += this.#bytesOf(slice);
      if (this.#rows === this.limits.rows || this.#bytes >= this.limits.bytes) groups.push(this.takeRest());
      start = slice.end;
    }
    return groups;
  }

  /** Takes the slices that fill no group yet. */
  takeRest(): OutputSlice[] {
    this.#rows = this.#bytes = 0;
    return this.#waiting.splice(0);
  }

  #fitting(slice: OutputSlice): OutputSlice {
    const fills = (end: number) => this.#bytes + this.#bytesOf({ ...slice, end }) >= this.limits.bytes;
    if (!fills(slice.end)) return slice;
    let { start: low, end } = slice;
    while (low + 1 < end) {
      const middle = (low + end) >>> 1;
      if (fills(middle)) end = middle;
      else low = middle;
    }
    return { ...slice, end };
  }

  #bytesOf({ columns, codings, start, end }: OutputSlice): number {
    const { rowBytes, spellsCodes } = this.limits;
    return columns.reduce(
      (sum, column, at) => {
        const { entries, symbols } = codings[at] ?? {};
        const spelled = entries && spellsCodes ? (end - start) * longEntryBytes(entries) : 0;
        return sum + spelled + bytesOf(column, start, end) * (symbols ? BYTES_PER_CODE : 1);
      },
      (end - start) * rowBytes,
    );
  }
}
