import { SinterError } from '../../../ir/errors.ts';
import { startsWith } from '../../bytes.ts';
import { type StagedText, TEXT } from '../../kernels/text.ts';
import { decodeText, strictText } from '../../utf8.ts';
import type { ByteSource } from '../files/byte-source.ts';
import { chunksOf, headOf } from '../files/chunks.ts';
import { invalidFile, type Notify } from '../files/faults.ts';
import { formatSignedBy } from '../files/signatures.ts';

const BYTE_ORDER_MARKS = [
  { encoding: 'utf-32', mark: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32', mark: [0, 0, 0xfe, 0xff] },
  { encoding: 'utf-8', mark: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];

const BINARY_FORMATS = { parquet: 'Parquet', arrow: 'Arrow', xlsx: 'a workbook or a ZIP archive' };

/** What Excel and older programs write in western countries. It includes Latin-1. */
const LEGACY_ENCODING = 'windows-1252';

/** How much of a file the guesses at its layout and types start from. */
export const SAMPLE_BYTES = 1 << 16;

/** Thrown once a file has turned out to have another encoding or dialect, so that it must be read from its start. */
export class ReadAgain extends Error {}

/** A file of text in any encoding, read as UTF-8. With no mark and no option, it is UTF-8 until a byte disproves that. */
export class TextFile {
  readonly name: string;
  readonly size: number;
  /** The encoding was named or marked, or has read a character beyond ASCII. */
  isCertain: boolean;
  private encoding: string;

  constructor(
    private readonly source: ByteSource,
    encoding: string | undefined,
    private readonly markLength: number,
    private readonly notify: Notify,
  ) {
    this.name = source.name;
    this.size = source.size;
    this.encoding = encoding ?? 'utf-8';
    this.isCertain = encoding !== undefined;
  }

  static async open(source: ByteSource, named: string | undefined, notify: Notify): Promise<TextFile> {
    const head = await headOf(chunksOf(source), SAMPLE_BYTES);
    const binary = formatSignedBy(head, source.name);
    if (binary)
      throw invalidFile(
        source.name,
        `the file is no text, but ${BINARY_FORMATS[binary]}; read_file tells formats apart`,
      );
    const marked = BYTE_ORDER_MARKS.find(({ mark }) => startsWith(head, mark));
    if (marked?.encoding === 'utf-32') throw invalidFile(source.name, 'UTF-32 is not read; save the file as UTF-8');
    const encoding = marked?.encoding ?? (named === undefined ? evidentEncoding(head) : standardName(named));
    return new TextFile(source, encoding, marked?.mark.length ?? 0, notify);
  }

  /** The text without its mark. If the file is UTF-8 these are its own bytes, which only {@link decode} checks. */
  async *chunks(rooms?: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
    const decoder = this.encoding === 'utf-8' ? undefined : new TextDecoder(this.encoding, { fatal: true });
    let skip = this.markLength;
    // Rooms may be shared memory, which browsers do not decode.
    for await (const chunk of chunksOf(this.source, decoder ? undefined : rooms)) {
      const rest = chunk.subarray(skip);
      skip = Math.max(0, skip - chunk.length);
      yield decoder ? this.recode(decoder, rest) : rest;
    }
    if (decoder) yield this.recode(decoder, undefined);
  }

  /** The text of some bytes from {@link chunks}. Only quotes vouch for a zero byte. */
  decode(bytes: Uint8Array, isQuoted = false): string {
    const text = this.checkedText(bytes);
    this.isCertain ||= text.length < bytes.length;
    if (!isQuoted && text.includes('\0'))
      throw new SinterError('INVALID_FILE', 'the text holds a zero byte; is the file binary?');
    return text;
  }

  /** Lets the kernels copy characters beyond ASCII, if these are known to be meant as UTF-8. */
  vouchFor({ words }: StagedText): void {
    words[TEXT.isUtf8 / 4] = Number(this.isCertain);
  }

  /** Like `decode`, but leaves a fault to be reported by the reader that knows its place. */
  decodeSample(bytes: Uint8Array): string {
    return this.isCertain || bytes.includes(0) ? decodeText(bytes) : this.decode(bytes);
  }

  private checkedText(bytes: Uint8Array): string {
    const text = strictText(bytes);
    if (text !== undefined) return text;
    if (this.isCertain) throw new SinterError('INVALID_FILE', 'the text is not valid UTF-8; set the option encoding');
    this.encoding = LEGACY_ENCODING;
    this.isCertain = true;
    this.notify(`${this.name} is not UTF-8, so ${LEGACY_ENCODING} was assumed; the option encoding names another`);
    throw new ReadAgain();
  }

  private recode(decoder: TextDecoder, chunk: Uint8Array | undefined): Uint8Array {
    try {
      return new TextEncoder().encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch (cause) {
      throw invalidFile(this.name, `the text is not valid ${this.encoding}; set the option encoding`, cause);
    }
  }
}

/** A file whose characters beyond ASCII are mostly valid UTF-8 is that, with damage. No code page would mend it. */
function evidentEncoding(head: Uint8Array): string | undefined {
  const beyondAscii = decodeText(head).replace(/\p{ASCII}+/gu, '');
  const isUtf8 = 2 * beyondAscii.replaceAll('\ufffd', '').length > beyondAscii.length;
  return unmarkedUtf16(head) ?? (isUtf8 ? 'utf-8' : undefined);
}

/** In UTF-16, every other byte of ASCII is zero, also outside quotes. */
function unmarkedUtf16(sample: Uint8Array): string | undefined {
  const head = sample.subarray(0, 64);
  const zeros = (parity: number) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(0) + zeros(1) <= head.length / 4) return undefined;
  if (
    !decodeText(sample)
      .replace(/"[^"]*"?/g, '')
      .includes('\0')
  )
    return undefined;
  return zeros(1) > zeros(0) ? 'utf-16le' : 'utf-16be';
}

function standardName(label: string): string {
  try {
    return new TextDecoder(label.replace(/^latin-/i, 'latin').replace(/^win(?=\d)/i, 'windows-')).encoding;
  } catch {
    const examples = 'utf-8, utf-16le, windows-1250 or shift_jis';
    throw new SinterError('INVALID_ARGUMENT', `unknown encoding "${label}"; give one such as ${examples}`);
  }
}
