import { foldName } from '../../../../ir/catalog.ts';
import { type ErrorCode, SinterError } from '../../../../ir/errors.ts';
import type { TextInput } from '../load.ts';
import { ReadAgain, SAMPLE_BYTES, TextFile } from '../text-file.ts';
import { TextTable } from '../text-table.ts';
import { conventionsShownBy, type FileCircumstances } from './ambiguities.ts';
import type { TypeInference } from './type-inference.ts';

/** The errors that a file's text can cause. */
const FAULTS: readonly ErrorCode[] = [
  'INVALID_FILE',
  'INVALID_VALUE',
  'OUT_OF_RANGE',
  'CONSTRAINT_VIOLATION',
  'LIMIT_EXCEEDED',
];

class SampleEnded extends Error {}

async function* sampleOf(file: TextFile): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of file.chunks()) {
    yield chunk.subarray(0, SAMPLE_BYTES - size);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) throw new SampleEnded();
  }
}

/** Reads a file's start, or other chunks of it, only for the guesses. Tells whether it came to the file's end. */
export async function readSample(
  file: TextFile,
  format: TextInput['format'],
  textTable: TextTable,
  chunksOf = sampleOf,
): Promise<boolean> {
  try {
    await format({ file, chunks: chunksOf(file), textTable, notify() {} });
    return true;
  } catch (error) {
    if (error instanceof ReadAgain) return readSample(file, format, textTable, chunksOf);
    if (error instanceof SampleEnded) return false;
    throw error;
  }
}

/** What one file shows of its conventions when it is read alone. It is the same whichever columns a statement names. */
export class FileEvidence implements FileCircumstances {
  /** By the sample, in any column. */
  shown: ReadonlySet<string> = new Set();
  private readonly textTable: TextTable;
  private isWhole = false;

  private constructor(
    private readonly input: TextInput,
    private readonly file: TextFile,
    readonly delimiter: string | undefined,
  ) {
    this.textTable = new TextTable(input.textTable.options, undefined, input.textTable.state.target);
  }

  static async of(input: TextInput, place: number, delimiter: string | undefined): Promise<FileEvidence> {
    const file = await TextFile.open(input.sources[place], input.textTable.options.encoding, () => {});
    const evidence = new FileEvidence(input, file, delimiter);
    evidence.isWhole = await evidence.read(evidence.textTable, sampleOf);
    evidence.shown = conventionsShownBy(evidence.textTable.readers);
    return evidence;
  }

  get name(): string {
    return this.file.name;
  }

  /** The guess at a column, if the file has it. */
  guessAt(column: string): TypeInference | undefined {
    return this.textTable.readers.find(({ name }) => foldName(name) === foldName(column))?.guess;
  }

  /** Reads a column beyond the sample, unless that has proved its convention. */
  async complete(column: string): Promise<void> {
    if (this.isWhole || this.guessAt(column)?.provenConvention()) return;
    const { textTable } = this;
    const fork = textTable.fork(textTable.filled ? undefined : [foldName(column)]);
    await this.read(fork, (file) => file.chunks());
    textTable.learnFrom(fork);
  }

  /** A fault is left to the statement's own reading, which may have no use for the column that has it. */
  private async read(textTable: TextTable, chunksOf: typeof sampleOf): Promise<boolean> {
    try {
      return await readSample(this.file, this.input.format, textTable, chunksOf);
    } catch (error) {
      if (error instanceof SinterError && FAULTS.includes(error.code)) return false;
      throw error;
    }
  }
}
