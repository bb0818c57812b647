import { internalError } from '../../../../ir/errors.ts';
import { isDefined, nameOf } from '../../../../ir/formats/defined.ts';
import type { Dictionary, Encoded } from '../../../../ir/formats/encoded.ts';
import { FORMAT_NAMES } from '../../../../ir/formats/schemes.ts';
import type { FileExtent } from '../../../memory/backing.ts';
import type { Block } from '../../../memory/block.ts';
import { StoredDictionary } from '../../encodings/dictionary-entries.ts';
import type { Segment } from '../../segment.ts';
import { tooNew } from '../faults.ts';
import type { RandomAccessFile } from '../random-access.ts';
import { conversionOf, type PartReader, type PartWriter } from './encodings.ts';
import type { DictionaryRecord, EncodingRecord, SegmentRecord } from './fields.ts';
import { formatFromRecord, formatToRecord } from './formats.ts';

const STORED_KINDS = [...FORMAT_NAMES, 'list', 'struct'] as const;

/** Turns segments into records, given the place of each block. */
export class SegmentWriter implements PartWriter {
  constructor(private readonly extentOf: (block: Block) => FileExtent) {}

  readonly segment = (segment: Segment): SegmentRecord => ({
    block: { $block: this.extentOf(segment.block) },
    encoded: this.encoding(segment.encoded),
    rows: segment.rows,
    nullCount: segment.nullCount,
    validity: segment.validity,
    range: segment.range && { min: segment.range.min, max: segment.range.max },
    sorted: segment.sorted,
    unique: segment.unique,
    sketch: segment.sketch,
    extremes: segment.extremes && { min: segment.extremes.min, max: segment.extremes.max },
    sample: segment.sample,
    textBytes: segment.textBytes,
    holdsJson: segment.holdsJson,
  });

  encoding(encoded: Encoded): EncodingRecord {
    const { kind } = encoded;
    const record = conversionOf(kind).toRecord(encoded, this);
    return isDefined(kind) ? { ...record, kind: nameOf(kind), format: formatToRecord(kind) } : record;
  }

  dictionary(dictionary: Dictionary): DictionaryRecord {
    if (!(dictionary instanceof StoredDictionary)) throw internalError('the dictionary is not a stored one');
    const { element, sequence, count } = dictionary.layout;
    const merge = dictionary.merge && {
      union: this.dictionary(dictionary.merge.union),
      positions: { $block: this.extentOf(dictionary.merge.positions) },
      offset: dictionary.merge.offset,
    };
    return { $dictionary: { block: { $block: this.extentOf(dictionary.block) }, element, sequence, count, merge } };
  }
}

/** Two tables may share a dictionary's entries, and have merged them with different others. */
const dictionaries = new WeakMap<Block, StoredDictionary[]>();

/** Turns records into segments, which share a dictionary wherever their records do. */
export class SegmentReader implements PartReader {
  /** `blockAt` must give the same block for the same extent. */
  constructor(
    private readonly file: Pick<RandomAccessFile, 'name'>,
    private readonly blockAt: (extent: FileExtent) => Block,
  ) {}

  readonly segment = (record: SegmentRecord): Segment => ({
    block: this.blockAt(record.block.$block),
    encoded: this.encoding(record.encoded),
    rows: record.rows,
    nullCount: record.nullCount,
    validity: record.validity,
    range: record.range && { min: record.range.min, max: record.range.max },
    sorted: record.sorted,
    unique: record.unique,
    sketch: record.sketch,
    extremes: record.extremes && { min: record.extremes.min, max: record.extremes.max },
    sample: record.sample,
    textBytes: record.textBytes,
    ...(record.holdsJson && { holdsJson: true }),
  });

  encoding(record: EncodingRecord): Encoded {
    const kind = record.format
      ? formatFromRecord(record.format, this.file)
      : STORED_KINDS.find((name) => name === record.kind);
    if (!kind) throw tooNew(this.file, `the encoding ${JSON.stringify(record.kind)}`);
    return conversionOf(kind).fromRecord(kind, record, this);
  }

  dictionary({ $dictionary: record }: DictionaryRecord): StoredDictionary {
    const { element, sequence, count } = record;
    const block = this.blockAt(record.block.$block);
    const merge = record.merge && {
      union: this.dictionary(record.merge.union),
      positions: this.blockAt(record.merge.positions.$block),
      offset: record.merge.offset,
    };
    const known = dictionaries.get(block) ?? [];
    const same = known.find((each) => each.merge?.positions === merge?.positions);
    if (same) return same;
    const dictionary = new StoredDictionary(block, { element, sequence, count }, merge);
    dictionaries.set(block, [...known, dictionary]);
    return dictionary;
  }
}
