import { excerpt } from '../../../../ir/types/invalid.ts';
import { SPACE, TAB } from '../../../kernels/text.ts';
import { decodeText } from '../../../utf8.ts';
import { faultOf, type Notify } from '../../files/faults.ts';
import { Tally, type ValueCheck, valueCheckFor } from '../../text/rejects.ts';
import type { TextFile } from '../../text/text-file.ts';
import type { TextTable } from '../../text/text-table.ts';
import type { StreamWindow } from '../../text/window.ts';
import type { DelimitedLayout } from '../detection/layout.ts';
import { escapeAdvice } from '../dialect.ts';
import { type NullSpellings, nullSpellingsOf } from '../null-spellings.ts';
import type { LenientScanner } from './scanner.ts';

/** A comment, or the count that psql and sqlcmd print under a table. */
const REMARK = /^(?:#+(?:\s|$)|#\p{L}+:? |\(\d+ rows?(?: affected)?\)\s*$)/u;

/** Decides what becomes of each record of an irregular file, and counts what it has mended or dropped. */
export class RecordJudge {
  /** The most fields that a record has had, if short ones are filled up. */
  longest = 0;
  private readonly strays = new Tally();
  private readonly remarks = new Tally();
  private readonly rejects = new Tally();
  private readonly checks: { readonly field: number; readonly check: ValueCheck; readonly nulls: NullSpellings }[];
  /** How many delimiters follow the last field of the first record. */
  private spare: number | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly input: StreamWindow,
    private readonly scanner: LenientScanner,
    private readonly layout: DelimitedLayout,
    private readonly textTable: TextTable,
  ) {
    // Types that are given by position need the columns in their order.
    for (const name of layout.names) textTable.readerOf(name);
    this.checks = (textTable.options.ignoreErrors ? layout.names : []).flatMap((name, field) => {
      const check = valueCheckFor(textTable, name);
      return check ? { field, check, nulls: nullSpellingsOf(textTable, name, layout.dialect) } : [];
    });
  }

  /** Whether the quotes of a field are to be read as characters. If not, the kernels will refuse it. */
  mends(field: number): boolean {
    const { tolerates } = this.layout;
    const form = this.scanner.forms[field];
    return (form === 'stray' && tolerates.strayQuotes) || (form === 'unclosed' && tolerates.unclosedQuotes);
  }

  /** How many fields of the scanned record go on to be read, which is none if it is dropped. */
  fieldsKept(): number {
    const { scanner, layout, input, textTable } = this;
    const { starts, ends, forms } = scanner;
    const { nullPadding, ignoreErrors, columns } = textTable.options;
    const width = layout.names.length;
    if (scanner.count === 1 && this.isBlank(0)) return 1;
    const used = this.withoutSpares(width);
    const line = () => decodeText(input.bytes.subarray(starts[0], ends[scanner.count - 1]));
    if (used !== width && layout.tolerates.remarks && REMARK.test(line())) {
      this.remarks.add(input.line, () => excerpt(line()));
      return 0;
    }
    const grows = nullPadding && !columns && !textTable.filled;
    if (grows) this.longest = Math.max(this.longest, used);
    const fault = ignoreErrors && !(grows && used > width) ? this.faultIn(used) : undefined;
    if (fault) this.rejects.add(input.line, () => fault + escapeAdvice(line(), layout.dialect));
    for (let field = 0; field < used && !fault; field++) {
      if (forms[field] !== 'bare' && this.mends(field)) this.strays.add(input.line, () => this.written(field));
    }
    return fault ? 0 : used;
  }

  report(notify: Notify): void {
    const tell = (notice: string | undefined) => notice && notify(`${this.file.name}: ${notice}`);
    const advice = 'the option escape says how quotes are escaped, and strict_mode = true refuses stray ones';
    tell(this.strays.describe('took stray quotes for characters in', 'field', advice));
    tell(this.remarks.describe('skipped', 'remark', 'strict_mode = true refuses them'));
    tell(this.rejects.describe('ignore_errors dropped', 'record'));
  }

  private withoutSpares(width: number): number {
    const { count, starts, ends } = this.scanner;
    let used = count;
    while (used > width && starts[used - 1] === ends[used - 1]) used--;
    if (used !== width) return count;
    this.spare ??= count - used;
    return this.layout.tolerates.spareDelimiters || count - used <= this.spare ? used : count;
  }

  private faultIn(used: number): string | undefined {
    const { scanner, file, input } = this;
    const { names } = this.layout;
    if (used > names.length || (used < names.length && !this.textTable.options.nullPadding))
      return `expected ${names.length} fields but found ${used}`;
    for (let field = 0; field < used; field++) {
      const form = scanner.forms[field];
      if ((form === 'stray' || form === 'unclosed') && !this.mends(field))
        return `the quotes do not match in ${this.written(field)}`;
      const [start, end] = [scanner.starts[field], scanner.ends[field]];
      let at = start;
      while (at < end && input.bytes[at] > 0 && input.bytes[at] < 0x80) at++;
      const fault = at < end && faultOf(() => file.decode(input.bytes.subarray(start, end), form === 'quoted'));
      if (fault) return fault;
    }
    for (const { field, check, nulls } of this.checks) {
      const text = field < used ? scanner.textOf(field, decodeText) : null;
      const spellings = scanner.forms[field] === 'bare' ? nulls.bare : [...nulls.quoted, ...nulls.unlessText];
      const fault = check(text !== null && spellings.includes(text) ? null : text);
      if (fault) return fault;
    }
    return undefined;
  }

  private isBlank(field: number): boolean {
    const { starts, ends } = this.scanner;
    return this.input.bytes.subarray(starts[field], ends[field]).every((byte) => byte === SPACE || byte === TAB);
  }

  private written(field: number): string {
    return excerpt(decodeText(this.input.bytes.subarray(this.scanner.starts[field], this.scanner.ends[field])));
  }
}
