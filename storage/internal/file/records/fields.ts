import type { FileExtent } from '../../../memory/backing.ts';

// The documents of the file format. Every name and string in this file stands in users' files, so none may change,
// and a further field must be optional, since the files of earlier versions lack it. No type from memory appears here:
// the files beside this one convert field by field, so that the engine's own types can be renamed and rearranged freely.

/** What leads from one state of the catalog to another. A checkpoint is the change from an empty catalog. */
export interface ChangeRecord {
  /** The names of tables and views. These go first. */
  readonly dropped: readonly NameRecord[];
  /** All the schemas, if they have changed. */
  readonly schemas?: readonly string[];
  readonly tables: readonly TableRecord[];
  readonly views: readonly ViewRecord[];
  /** New, changed or moved sequences. Dropped ones are among `dropped`. */
  readonly sequences?: readonly SequenceRecord[];
  /** All the enums that have names, if any has changed. */
  readonly enums?: readonly EnumRecord[];
  /** The formats that were defined, or defined again. */
  readonly formats?: readonly FormatRecord[];
}

/** An entry of the log. */
export interface CommitRecord extends ChangeRecord {
  /** The extents that became durable in the same sync as the entry. */
  readonly written: readonly FileExtent[];
}

/** A name in the default schema, or else the parts of a qualified one. */
export type NameRecord = string | readonly string[];

export interface SchemaRecord extends ConstraintFields {
  readonly name: NameRecord;
  readonly columns: readonly ColumnRecord[];
}

export interface ConstraintFields {
  readonly keys: readonly {
    readonly primary: boolean;
    readonly columns: readonly number[];
    readonly name?: string;
    readonly isIndex?: boolean;
    readonly nullsEqual?: boolean;
  }[];
  readonly checks?: readonly { readonly name: string; readonly sql: string; readonly columns: readonly number[] }[];
  readonly foreignKeys?: readonly ForeignKeyRecord[];
  readonly indexes?: readonly {
    readonly name: string;
    readonly columns: readonly number[];
    readonly unique: boolean;
    readonly expressions?: readonly string[];
    readonly whereSql?: string;
    readonly nullsEqual?: boolean;
  }[];
}

type ActionName = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

export interface ForeignKeyRecord {
  readonly name: string;
  readonly columns: readonly number[];
  readonly table: NameRecord;
  readonly referenced: readonly string[];
  readonly onDelete: ActionName;
  readonly onUpdate: ActionName;
  readonly cleared?: readonly number[];
  readonly isFull?: boolean;
  readonly isDeferred?: boolean;
}

export interface SequenceRecord extends Readonly<Record<'start' | 'increment' | 'min' | 'max' | 'last', bigint>> {
  readonly name: NameRecord;
  /** The kind of an integer type. */
  readonly type: string;
  readonly cycles: boolean;
  /** Whether `last` has been handed out. */
  readonly isCalled: boolean;
}

export interface EnumRecord {
  readonly name: NameRecord;
  readonly labels: readonly string[];
}

/** A table, whose `groups` follow the first `kept` of those that it had before. */
export interface TableRecord extends SchemaRecord {
  readonly kept: number;
  readonly groups: readonly RowGroupRecord[];
}

export interface ViewRecord {
  readonly name: NameRecord;
  readonly sql: string;
  readonly columns: readonly ColumnRecord[];
  readonly dependencies: readonly { readonly name: NameRecord; readonly columns: readonly string[] }[];
  readonly searchPath?: { readonly database?: string; readonly schemas?: readonly string[] };
}

export interface ColumnRecord {
  readonly name: string;
  readonly type: TypeRecord;
  readonly notNull: boolean;
  readonly defaultSql?: string;
  readonly sequence?: NameRecord;
  readonly identity?: 'always' | 'default';
  readonly generatedSql?: string;
  readonly secondDigits?: number;
  readonly compression?: string;
  /** A struct is stored as its parts, which `ir/shredding.ts` lays out. */
  readonly shredded?: true;
  /** What the defined names in `compression` meant when it was set. */
  readonly formats?: readonly FormatRecord[];
}

/** A user's format, with its description as `defineFormat` takes it. Releases that lack such formats refuse the tag. */
export interface FormatRecord {
  readonly $format: { readonly name: string; readonly description: object };
}

/** A type, by the name of its kind. A `varchar` may have a length, and a `decimal` has a precision and a scale. */
export interface TypeRecord {
  readonly kind: string;
  readonly length?: number;
  readonly precision?: number;
  readonly scale?: number;
  /** An enum's labels, and its name if it has one. */
  readonly labels?: readonly string[];
  readonly name?: NameRecord;
  /** A list's element, a map's key and value, or a struct's fields. */
  readonly parts?: readonly TypeRecord[];
  /** The names of a struct's fields. */
  readonly names?: readonly string[];
  /** The type of the value whose JSON a text is. A release that does not know it has a plain VARCHAR. */
  readonly shape?: TypeRecord;
}

export interface RowGroupRecord {
  readonly rows: number;
  readonly liveCount: number;
  readonly full: boolean;
  /** A document that is an array of {@link SegmentRecord}s, one for each column. */
  readonly descriptor: FileExtent;
  readonly live?: FileExtent;
}

export interface SegmentRecord {
  readonly block: BlockRecord;
  readonly encoded: EncodingRecord;
  readonly rows: number;
  readonly nullCount: number;
  readonly validity?: number;
  readonly range?: { readonly min: bigint; readonly max: bigint };
  readonly sorted: boolean;
  readonly unique: boolean;
  readonly sketch: Uint8Array;
  readonly sample?: readonly (number | bigint | string | null)[];
  /** Since version 2: the least and the greatest of a segment's doubles or texts, as far as they are known. */
  readonly extremes?: { readonly min?: number | bigint | string; readonly max?: number | bigint | string };
  readonly textBytes?: number;
  readonly holdsJson?: boolean;
}

/** Records that name the same extent share one block. */
export interface BlockRecord {
  readonly $block: FileExtent;
}

export interface DictionaryRecord {
  readonly $dictionary: {
    readonly block: BlockRecord;
    readonly element: ElementName;
    readonly sequence: 'integers' | 'wide' | 'doubles' | 'texts';
    readonly count: number;
    /** Since version 2: the union of the column's dictionaries, and where this one's positions in it are packed. */
    readonly merge?: { readonly union: DictionaryRecord; readonly positions: BlockRecord; readonly offset: number };
  };
}

type ElementName = 'i32' | 'i64' | 'i128' | 'f64' | 'text';

/** Encoded values. `kind` names their format as SQL does, and the format's arrangement decides the other fields. */
export type EncodingRecord<A extends keyof EncodingFields = keyof EncodingFields> = {
  readonly kind: string;
  /** Present if a user has defined the format. */
  readonly format?: FormatRecord;
} & Readonly<EncodingFields[A]>;

export interface ExceptionFields {
  runs?: number;
  values?: EncodingRecord;
  ends?: EncodingRecord;
}

interface EncodingFields {
  array: { element: ElementName; offset: number };
  packed: { width: number; offset: number };
  mapped: { parameter: number | bigint; codes?: EncodingRecord } & ExceptionFields;
  framed: { codes: EncodingRecord; bases: EncodingRecord } & ExceptionFields;
  runs: { runs: number; values: EncodingRecord } & ({ ends: EncodingRecord } | { offset: number });
  suppressed: { offset: number };
  partitioned: { offset: number };
  bitmaps: { element: ElementName; distinct: number; entries: number; offset: number };
  dictionary: { element: ElementName; dictionary: DictionaryRecord; codes: EncodingRecord };
  nested: { children: readonly SegmentRecord[]; holds: readonly ElementName[]; count?: number; offset?: number };
  symbols: { dictionary: DictionaryRecord; ratio: number; offset: number; ends: EncodingRecord };
}
