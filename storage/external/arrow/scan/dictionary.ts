import { expected, SinterError } from '../../../../ir/errors.ts';
import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { Format } from '../../../../ir/format.ts';
import { type Dictionary, GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { contains } from '../../../../ir/range.ts';
import { indexInSorted } from '../../../../ir/scalar.ts';
import { VARCHAR } from '../../../../ir/types.ts';
import { bytesIn } from '../../../bytes.ts';
import { plainArray } from '../../../internal/encodings/arrangements/plain.ts';
import { entriesOf } from '../../../internal/encodings/dictionary-entries.ts';
import { findCoding } from '../../../internal/encodings/sequences/find-coding.ts';
import { sequenceOfTexts } from '../../../internal/segments/text-builder.ts';
import { ARROW } from '../../../kernels/arrow.ts';
import { HeapBytes } from '../../../memory/heap-bytes.ts';
import type { Memory } from '../../../memory/memory.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { ArraySlice } from '../array.ts';
import { ColumnDecoder } from '../decode/column-decoder.ts';
import type { RecordBatch } from '../metadata/record-batch.ts';
import type { DictionaryType } from '../metadata/schema.ts';
import type { ArrowSource } from '../read.ts';
import { StagedNumbers } from './numbers.ts';
import type { StagedSegment } from './staging.ts';

/** The most bytes of a column's dictionaries that are worth reading to plan a query. */
const MAX_STORED_BYTES = 16 * 2 ** 20;

type Parts = readonly RecordBatch[] | undefined;

/** A column of one file. */
export interface ColumnInFile {
  readonly file: ArrowSource;
  readonly position: number;
}

/** The entries of all of a text column's dictionaries, sorted, so that a query can work on their codes. */
export class MergedDictionary {
  readonly table: ValueTable;
  private readonly dictionary: Dictionary;
  private readonly width: number;
  private readonly translations = new Map<Parts, Uint16Array>();

  /** `ids` has the place among `texts` of each entry of each dictionary. */
  private constructor(texts: readonly string[], ids: ReadonlyMap<Parts, readonly number[]>, memory: Memory) {
    const { entries, codes } = expected(findCoding(sequenceOfTexts(texts), Infinity), 'coding');
    const [values, codeById] = [entriesOf(entries) as string[], codes.values()];
    for (const [parts, some] of ids)
      this.translations.set(
        parts,
        Uint16Array.from(some, (id) => codeById[id]),
      );
    this.table = { type: VARCHAR, first: 0, values, isDictionary: true };
    this.width = values.length > 256 ? 16 : 8;
    const block = new HeapBytes(memory, [bytesIn(plainArray(entries, 'text'))]);
    this.dictionary = { block, values: () => values, codeOf: (value) => indexInSorted(values, value) };
  }

  /** It is undefined unless every file has a dictionary of text for the column, with few entries and no NULL among them. */
  static async of(column: readonly ColumnInFile[], memory: Memory): Promise<MergedDictionary | undefined> {
    const [texts, ids] = [new Map<string, number>(), new Map<Parts, number[]>()];
    const idOf = (text: string) => texts.get(text) ?? texts.set(text, texts.size).size - 1;
    let storedBytes = 0;
    for (const { file, position } of column) {
      const type = file.file.fields[position]?.type;
      if (type?.kind !== 'dictionary' || !('isText' in type.entries.type) || !type.entries.type.isText)
        return undefined;
      for (const batch of file.file.batches) {
        const parts = batch.dictionaries.get(type.id);
        if (!parts || ids.has(parts)) continue;
        storedBytes += parts.reduce((sum, { body }) => sum + body.length, 0);
        if (storedBytes > MAX_STORED_BYTES || rowsIn(parts) > GROUP_ROWS) return undefined;
        const entries = await entriesIn({ file, position }, batch, type.id);
        if (!entries) return undefined;
        ids.set(parts, entries.map(idOf));
        if (texts.size > GROUP_ROWS) return undefined;
      }
    }
    return texts.size > 0 ? new MergedDictionary([...texts.keys()], ids, memory) : undefined;
  }

  formatFor(coded: boolean): Format {
    const codes: Format = { kind: 'bitpack', width: this.width, parts: [] };
    return coded ? codes : { kind: 'dict', element: 'text', parts: [codes] };
  }

  /** The codes of slices that share the dictionaries of `batch`: alone if `coded`, and else with their entries. */
  stage(slices: readonly ArraySlice[], batch: RecordBatch, coded: boolean): StagedSegment {
    const { id, codes: held } = slices[0].array.field.type as DictionaryType;
    const translation = this.translations.get(batch.dictionaries.get(id)) ?? [];
    const numbers = new StagedNumbers(slices);
    numbers.load(held);
    if (
      numbers.nullCount < numbers.rows &&
      !contains({ min: 0n, max: BigInt(translation.length - 1) }, numbers.measure())
    )
      throw new Error('a code lies outside its dictionary');
    if (numbers.bytes === 8) numbers.convert('narrow', 4);
    // Where all rows are NULL their codes are 0, and there may be no such entry.
    new Uint16Array(numbers.bench.bytes.buffer, ARROW.table, GROUP_ROWS).fill(0, 0, 1).set(translation);
    const { width } = this;
    numbers.convert(`translate${width}`, width / 8, ARROW.table);
    const codes = { kind: 'bitpack', width, offset: 0 } as const;
    if (coded) return numbers.finish(codes, { min: 0n, max: BigInt(this.table.values.length - 1) });
    return numbers.finish({ kind: 'dict', element: 'text', dictionary: this.dictionary, codes });
  }
}

/** Damage is left for the scan to report, as the query may not read this column at all. */
async function entriesIn(
  { file, position }: ColumnInFile,
  batch: RecordBatch,
  id: string,
): Promise<string[] | undefined> {
  const decoder = new ColumnDecoder(file.name, file.columns[position], () => {});
  try {
    const parts = await file.bodies().dictionary(batch, id);
    const vectors = parts.map((array) => decoder.vectorOf({ array, first: 0, rows: array.length }));
    return vectors.some(({ nulls }) => nulls) ? undefined : vectors.flatMap(({ values }) => values as string[]);
  } catch (error) {
    if (error instanceof SinterError && error.code === 'CANCELLED') throw error;
    return undefined;
  }
}
