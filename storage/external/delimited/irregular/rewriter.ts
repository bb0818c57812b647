import { copyBytes } from '../../../bytes.ts';
import { LINE_FEED } from '../../../kernels/text.ts';
import type { FilePass } from '../../text/load.ts';
import { StreamWindow } from '../../text/window.ts';
import type { DelimitedLayout } from '../detection/layout.ts';
import { byteOf, type CsvDialect } from '../dialect.ts';
import { learnIrregularity } from './lessons.ts';
import { RecordJudge } from './record-judge.ts';
import { LenientScanner } from './scanner.ts';

/**
 * The kernels know only plain dialects and well-formed records. Any other file is rewritten on its way to them, so that
 * splitting, typing and threads need know nothing of it. Records keep their lines, and so errors name the right ones.
 */
export async function* rewritten(
  pass: FilePass,
  layout: DelimitedLayout,
  written: CsvDialect,
): AsyncGenerator<Uint8Array> {
  const { file, chunks, notify } = pass;
  const rewriter = new RecordRewriter(pass, layout, written);
  const { judge } = rewriter;
  // Once a record is longer than the table is wide, it only remains to find the longest.
  const fits = () => judge.longest <= layout.names.length;
  for await (const chunk of chunks) {
    const text = await rewriter.feed(chunk, false);
    if (text.length > 0 && fits()) yield text;
  }
  const last = await rewriter.feed(new Uint8Array(0), true);
  if (!fits()) learnIrregularity(file, judge.longest);
  if (last.length > 0) yield last;
  judge.report(notify);
}

class RecordRewriter {
  readonly judge: RecordJudge;
  private readonly input: StreamWindow;
  private readonly scanner: LenientScanner;
  private awaitsHeader: boolean;
  private output = new Uint8Array(0);
  private size = 0;

  constructor(
    { file, textTable }: FilePass,
    private readonly layout: DelimitedLayout,
    private readonly written: CsvDialect,
  ) {
    const mayMispair = layout.tolerates.unclosedQuotes && layout.names.length > 1;
    this.input = new StreamWindow(file.name);
    this.scanner = new LenientScanner(this.input, written, mayMispair ? layout.names.length - 1 : Infinity);
    this.judge = new RecordJudge(file, this.input, this.scanner, layout, textTable);
    this.awaitsHeader = layout.hasHeader;
  }

  /** The records that a chunk completes. */
  async feed(chunk: Uint8Array, closed: boolean): Promise<Uint8Array> {
    this.size = 0;
    await this.input.feed(chunk, closed, async () => {
      // At worst a field is one quote, which becomes four.
      this.output = new Uint8Array(3 * this.input.size + 8);
      while (this.scanner.next()) this.putRecord();
    });
    return this.output.subarray(0, this.size);
  }

  private putRecord(): void {
    const { input, scanner, layout } = this;
    const { lines } = scanner;
    const isTitle = input.line <= layout.skip;
    const isRecord = !isTitle && scanner.count > 0;
    const kept = !isRecord ? 0 : this.awaitsHeader ? scanner.count : this.judge.fieldsKept();
    this.awaitsHeader &&= !isRecord;
    for (let field = 0; field < kept; field++) {
      if (field > 0) this.put(byteOf(layout.dialect.delimiter));
      this.putField(field);
    }
    // In a table of one column, an empty line would be a row.
    const feeds = kept > 0 ? 1 : isTitle || layout.names.length > 1 ? lines : 0;
    for (let i = 0; i < feeds; i++) this.put(LINE_FEED);
    input.line += lines;
  }

  private putField(field: number): void {
    const { scanner, layout, written } = this;
    const { bytes } = this.input;
    const [start, end, form] = [scanner.starts[field], scanner.ends[field], scanner.forms[field]];
    const needsQuotes =
      form === 'bare'
        ? bytes[start] === byteOf(layout.dialect.quote) ||
          (layout.dialect.delimiter !== written.delimiter &&
            bytes.subarray(start, end).includes(byteOf(layout.dialect.delimiter)))
        : form === 'escaped' || this.judge.mends(field);
    if (needsQuotes) this.putQuoted(bytes.subarray(...scanner.textBounds(field)), form === 'escaped');
    else {
      copyBytes(bytes, start, end, this.output, this.size);
      this.size += end - start;
    }
  }

  private putQuoted(text: Uint8Array, hasEscapes: boolean): void {
    const [quote, escaper] = [byteOf(this.layout.dialect.quote), byteOf(this.layout.dialect.escape)];
    this.put(quote);
    for (let at = 0; at < text.length; at++) {
      if (hasEscapes && text[at] === escaper && at + 1 < text.length) this.put(text[at++]);
      else if (text[at] === quote || text[at] === escaper) this.put(escaper);
      this.put(text[at]);
    }
    this.put(quote);
  }

  private put(byte: number): void {
    this.output[this.size++] = byte;
  }
}
