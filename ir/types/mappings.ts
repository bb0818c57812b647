import type { Datum } from '../scalar.ts';

// How a type is written to outside formats, in their own terms. `storage/external` turns this into library calls.

/** A value as bytes. */
export interface ByteCodec {
  encode(value: Datum): Uint8Array;
  decode(bytes: Uint8Array): Datum;
}

export type ArrowMapping =
  | { readonly type: 'bool' | 'binary' | 'dateDay' | 'timeMicrosecond' | 'intervalMonthDayNano' | 'nested' }
  | { readonly type: 'utf8'; readonly extension?: string }
  | { readonly type: 'int'; readonly bits: 8 | 16 | 32 | 64 }
  | { readonly type: 'float'; readonly bits: 32 | 64 }
  | { readonly type: 'decimal128'; readonly precision: number; readonly scale: number }
  | { readonly type: 'timestampMicrosecond'; readonly timezone: 'UTC' | null }
  | { readonly type: 'fixedSizeBinary'; readonly bytes: number; readonly extension: string; readonly codec: ByteCodec };

export interface ParquetMapping {
  readonly element: ParquetElement;
  /** Absent if the scalar is what Parquet holds. */
  readonly codec?: ByteCodec;
}

/** The fields of Parquet's `SchemaElement` that make a type. */
interface ParquetElement {
  readonly type: 'BOOLEAN' | 'INT32' | 'INT64' | 'FLOAT' | 'DOUBLE' | 'BYTE_ARRAY' | 'FIXED_LEN_BYTE_ARRAY';
  readonly type_length?: number;
  readonly converted_type?:
    | 'INT_8'
    | 'INT_16'
    | 'DECIMAL'
    | 'UTF8'
    | 'JSON'
    | 'DATE'
    | 'INTERVAL'
    | `TIME${'' | 'STAMP'}_MICROS`;
  readonly precision?: number;
  readonly scale?: number;
  readonly logical_type?:
    | { readonly type: 'STRING' | 'ENUM' | 'JSON' | 'UUID' | 'DATE' }
    | { readonly type: 'DECIMAL'; readonly precision: number; readonly scale: number }
    | { readonly type: 'TIME' | 'TIMESTAMP'; readonly unit: 'MICROS'; readonly isAdjustedToUTC: boolean };
}
