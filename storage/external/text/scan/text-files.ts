import { foldName } from '../../../../ir/catalog.ts';
import { compressionOfSource } from '../../files/chunks.ts';
import { faultOf, invalidFile } from '../../files/faults.ts';
import type { ColumnReader } from '../column-reader.ts';
import { DISCARD } from '../column-sink.ts';
import { Conventions } from '../inference/conventions.ts';
import { readSample } from '../inference/evidence.ts';
import { checkTypedNames, type TextInput } from '../load.ts';
import { ReadAgain, SAMPLE_BYTES, TextFile } from '../text-file.ts';
import type { TextTable } from '../text-table.ts';
import { FileScan, type GroupTaker, roomsFor, type Sharing } from './file-scan.ts';
import { ReadingStopped } from './group-cursor.ts';

/** Text is taken to shrink this much in gzip or zstd. */
const COMPRESSION_RATIO = 4;

/** Past a limit, so much text is read in the hope that it tells what `03/04/2021` means. */
const MAX_AMBIGUOUS_BYTES = 2 ** 24;

/** About how many bytes of text some files hold. */
export async function textBytesIn(sources: TextInput['sources']): Promise<number> {
  const ratio = (await compressionOfSource(sources[0])) ? COMPRESSION_RATIO : 1;
  return ratio * sources.reduce((sum, { size }) => sum + size, 0);
}

/**
 * Text files that are read where they lie, perhaps many times, and what is known of their columns. That starts as a
 * guess from a sample. It is confirmed once every file has been read to its end without contradicting it.
 */
export class TextFiles {
  /** About how many bytes all the text has. */
  textBytes = 0;
  /** The bytes of a record, going by the sample. */
  private recordBytes = SAMPLE_BYTES;
  private readonly files: Promise<TextFile>[] = [];
  /** The files that have been read to their ends under the present guess: their rows by their places. */
  private finished = new Map<number, number>();
  /** The folded names of the columns whose types matter, if not all do. */
  private relevant: readonly string[] | undefined;
  private isSettled = false;
  private readonly conventions: Conventions;
  /** The buffers of the last reading that came to its end. */
  private rooms: Uint8Array[] | undefined;

  constructor(
    readonly input: TextInput,
    private readonly sharing: Sharing,
  ) {
    this.conventions = new Conventions(input);
  }

  /** The guess has changed since it was taken up, so the rows that were read under it are wrong. */
  get isMisjudged(): boolean {
    return this.input.textTable.isSpoiled;
  }

  get guessedRows(): number {
    return Math.ceil(this.textBytes / this.recordBytes);
  }

  /** Some values that have been read could mean two things. */
  private get isAmbiguous(): boolean {
    return this.readers.some(({ guess }) => guess.ambiguity);
  }

  private get readers(): readonly ColumnReader[] {
    return this.input.textTable.readers.filter(({ name }) => this.relevant?.includes(foldName(name)) ?? true);
  }

  async guess(): Promise<void> {
    const { sources, format, textTable } = this.input;
    await readSample(await this.fileAt(0), format, textTable);
    this.textBytes = await textBytesIn(sources);
    this.recordBytes = Math.min(SAMPLE_BYTES, 1 + (await textBytesIn(sources.slice(0, 1)))) / (textTable.rows + 1);
    this.takeUpGuess();
  }

  /** Starts afresh from what has been learnt. */
  takeUpGuess(): void {
    const { textTable } = this.input;
    textTable.begin({ columns: textTable.readers.map(() => DISCARD), room: Infinity, endRows() {} });
    this.forgetReadings();
  }

  /** Leaves all columns but these unread, or none. */
  restrictTo(names: readonly string[] | undefined): void {
    const isAll = this.input.textTable.readers.every(({ name }) => names?.includes(name));
    const folded = isAll ? undefined : names?.map(foldName);
    const { relevant } = this;
    if (relevant && !folded?.every((name) => relevant.includes(name))) this.forgetReadings();
    this.relevant = folded;
  }

  /** Reads a file, and hands on its rows for as long as the guess holds. */
  async read(place: number, { wanted, take, onProgress }: Omit<GroupTaker, 'onLesson'>): Promise<void> {
    const { format, textTable, notify } = this.input;
    const file = await this.fileAt(place);
    const { finished, rooms = this.newRooms() } = this;
    this.rooms = undefined;
    const own = textTable.fork(this.relevant);
    const scan = new FileScan(file, own, this.sharing, {
      wanted,
      onProgress,
      onLesson: (delimiter) => {
        this.conventions.delimiters.set(place, delimiter);
        this.learnFrom(own, file);
      },
      take: async (groups) => (this.isMisjudged ? undefined : take(groups)),
    });
    try {
      await format({ file, chunks: file.chunks(rooms), textTable: own, notify, scan });
      await scan.flush();
      finished.set(place, scan.rows);
      this.rooms = rooms;
    } catch (error) {
      if (!(error instanceof ReadAgain)) throw error;
      textTable.spoil();
    }
  }

  /**
   * Reads the files that no scan has finished, for what they tell of the columns, and decides what their values leave
   * open. It may stop once it is past `limit` rows, and then tells how far it has come.
   */
  async survey(limit: number): Promise<number | undefined> {
    const { sources, textTable } = this.input;
    const [{ name }] = sources;
    const rows = await this.readUntil(
      (count) =>
        count >= Math.max(limit, this.isAmbiguous ? MAX_AMBIGUOUS_BYTES / this.recordBytes : 1) &&
        !faultOf(() => checkTypedNames(textTable, name)),
    );
    checkTypedNames(textTable, name);
    await this.conventions.settle(this.readers);
    for (const reader of textTable.readers) reader.follow();
    this.isSettled = rows === undefined;
    return rows;
  }

  /** Tells how many rows were enough, unless it has read all. */
  private async readUntil(isEnough: (rows: number) => boolean): Promise<number | undefined> {
    let [before, rows] = [0, 0];
    const onProgress = (count: number): void => {
      rows = before + count;
      if (isEnough(rows)) throw new ReadingStopped();
    };
    try {
      for (const place of this.input.sources.keys()) {
        while (!this.finished.has(place)) await this.read(place, { wanted: [], take: async () => {}, onProgress });
        before += this.finished.get(place) ?? 0;
      }
      return undefined;
    } catch (error) {
      if (error instanceof ReadingStopped) return rows;
      throw error;
    }
  }

  /** One that is still under way will not count either. */
  private forgetReadings(): void {
    this.finished = new Map();
    this.isSettled = false;
  }

  private learnFrom(own: TextTable, file: TextFile): void {
    const { textTable } = this.input;
    if (!this.isSettled) textTable.learnFrom(own);
    if (own.isSpoiled && !textTable.isSpoiled) throw invalidFile(file.name, 'it changed while it was being read');
  }

  private fileAt(place: number): Promise<TextFile> {
    const { sources, textTable, notify } = this.input;
    this.files[place] ??= TextFile.open(sources[place], textTable.options.encoding, notify);
    return this.files[place];
  }

  private newRooms(): Uint8Array[] {
    const { threads, splitBytes } = this.sharing;
    const Buffer = threads.count > 1 ? SharedArrayBuffer : ArrayBuffer;
    return Array.from({ length: roomsFor(threads) }, () => new Uint8Array(new Buffer(splitBytes)));
  }
}
