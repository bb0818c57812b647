import { aligned } from '../../../bytes.ts';

/**
 * The main thread reads pages into the database's memory as they are stored, and describes them there in records of
 * 32-bit words. Whichever thread scans a segment then finds all that it needs to fill it.
 *
 *     segment ──▶ page ──▶ stored bytes ─ decompress ─▶ levels and values ─ list, decode or widen ─▶ an array
 *         │   └─▶ page ──▶ …
 *         └─▶ dictionary page ──▶ … ─▶ entries
 */
class RecordLayout<Field extends string> {
  /** Leaves room for what follows to be aligned. */
  readonly bytes: number;

  private readonly View = class {
    constructor(
      readonly words: Uint32Array,
      readonly first: number,
    ) {}
  };

  constructor(private readonly fields: readonly Field[]) {
    this.bytes = aligned(4 * fields.length);
    for (const [at, field] of fields.entries()) {
      Object.defineProperty(this.View.prototype, field, {
        get() {
          return this.words[this.first + at];
        },
        set(value: number) {
          this.words[this.first + at] = value;
        },
      });
    }
  }

  /** The record at an address. Its properties are the words in the memory. */
  at(words: Uint32Array, address: number): Record<Field, number> {
    return new this.View(words, address / 4) as unknown as Record<Field, number>;
  }

  /** The same, with all its words set to 0. */
  blankAt(words: Uint32Array, address: number): Record<Field, number> {
    return this.at(words.fill(0, address / 4, (address + this.bytes) / 4), address);
  }

  offsetOf(field: Field): number {
    return 4 * this.fields.indexOf(field);
  }
}

/** Kernels read and write whole vectors, so each of their arrays has this much room on both sides. */
export const SLACK_BYTES = 128;

/** The first word of both records. A state beyond these is `FAILED` plus the number of a fault. */
export const [PENDING, BUSY, DONE, FAILED] = [0, 1, 2, 3];

export const PAGE = new RecordLayout([
  'state',
  /** A place in `PAGE_ENCODINGS`. */
  'encoding',
  /** Within the column chunk. */
  'firstRow',
  /** Of its rows, or of a dictionary's entries. */
  'count',
  'stored',
  'storedBytes',
  'hasChecksum',
  'checksum',
  /** A place in `CODECS`. */
  'codec',
  /** Version 2 starts with so many bytes that are never compressed, and the levels end those. */
  'headBytes',
  'levelBytes',
  /** Version 1 has its levels within the compressed bytes, after their length. */
  'hasInnerLevels',
  /** The level of a value that is there. */
  'definition',
  /** Version 1 has its repetition levels likewise, and version 2 in the rest of its head. */
  'isRepeated',
  'unpacked',
  'unpackedBytes',
  /** Room for a bit for each row, if there are levels. */
  'bitmap',
  /** In a list, room for the definition levels in 16 bits each, and for the repetition levels as bits if they are wanted. */
  'levels',
  'repetitions',
  /** Room for the values as an array, unless they are one, and for that array in 64 bits, if it needs widening. */
  'decoded',
  'widened',
  /** Room for a dictionary's entries as scans read them, and then the filler. */
  'entries',
  // The thread that opens the page fills in the rest.
  'present',
  'values',
  'valuesEnd',
  'wasRounded',
]);

export const PAGE_ENCODINGS = ['plain', 'codes', 'flags', 'deltas', 'lengths', 'streams'] as const;
export type PageEncoding = (typeof PAGE_ENCODINGS)[number];

/** The addresses of its pages follow it. */
export const SEGMENT = new RecordLayout([
  'state',
  'rows',
  /** The least and the greatest value that it may have, and what lies under a NULL, in 64 bits each. */
  'min',
  'minHigh',
  'max',
  'maxHigh',
  'valueFiller',
  'valueFillerHigh',
  /** What lies under a NULL in its own array, repeated to fill 64 bits. */
  'filler',
  'fillerHigh',
  'firstRow',
  'pageCount',
  /** A place in `PHYSICAL_FORMS`, and that form's parameter. */
  'physical',
  'parameter',
  /** The bytes of a value, once it is converted. */
  'valueBytes',
  /** A place in `SEGMENT_FORMS`, and the bytes that it takes for a row. */
  'form',
  'rowBytes',
  'array',
  /** Absent if it may have no NULL. */
  'validity',
  /** Room for a page's codes on their way to a table. */
  'codes',
  'dictionary',
  'entryCount',
  'translation',
  /** If it has only levels, the least definition level that is not NULL, or 0 for the repetition levels. */
  'least',
]);

/** The offsets in that record of the values that take 64 bits. */
export const [BOUNDS, VALUE_FILLER, FILLER] = (['min', 'valueFiller', 'filler'] as const).map((field) =>
  SEGMENT.offsetOf(field),
);

/** What a segment's array holds: values, the chunk's own codes, codes in the dictionary of the whole column, or nothing. */
export const SEGMENT_FORMS = ['values', 'codes', 'merged', 'levels'] as const;
export type SegmentForm = (typeof SEGMENT_FORMS)[number];

export type PageRecord = ReturnType<typeof PAGE.at>;
export type SegmentRecord = ReturnType<typeof SEGMENT.at>;

export const FAULTS = {
  checksum: 'a page does not have its checksum',
  compression: 'a page cannot be decompressed',
  levels: 'the levels of a page are cut short',
  values: 'the values of a page are cut short, or make no sense',
  code: 'a code lies outside its dictionary',
  text: 'a text is not valid UTF-8',
  range: 'a value lies outside the bounds that the statistics give',
  nulls: 'there are NULLs where the statistics count none',
  abandoned: 'the thread that was reading a page has stopped',
};
export type FaultName = keyof typeof FAULTS;
export const FAULT_NAMES = Object.keys(FAULTS) as FaultName[];

/** Stops the filling of a segment. Only the main thread knows the file and the column, so it words the error. */
export class PageFault extends Error {
  constructor(readonly fault: FaultName) {
    super(FAULTS[fault]);
  }
}
