import { BYTES_PER_CODE, SliceCutter } from '../../internal/transient/slice-cutter.ts';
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

/** Cuts the rows of one file into the groups that its format takes. */
export class RowCutter extends SliceCutter<OutputSlice> {
  constructor(protected override readonly limits: GroupLimits) {
    super(limits);
  }

  protected bytesOf({ columns, codings, start, end }: OutputSlice): number {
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
