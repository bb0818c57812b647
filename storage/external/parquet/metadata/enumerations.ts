/** Each list is in the order of the numbers that a file stores. */
export const PHYSICAL_TYPES = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'INT96',
  'FLOAT',
  'DOUBLE',
  'BYTE_ARRAY',
  'FIXED_LEN_BYTE_ARRAY',
] as const;

export const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'] as const;

export const ENCODINGS = [
  'PLAIN',
  undefined,
  'PLAIN_DICTIONARY',
  'RLE',
  'BIT_PACKED',
  'DELTA_BINARY_PACKED',
  'DELTA_LENGTH_BYTE_ARRAY',
  'DELTA_BYTE_ARRAY',
  'RLE_DICTIONARY',
  'BYTE_STREAM_SPLIT',
  'ALP',
] as const;

export type PhysicalType = (typeof PHYSICAL_TYPES)[number];
export type Codec = (typeof CODECS)[number];
export type Encoding = NonNullable<(typeof ENCODINGS)[number]>;

/** The name of a stored number. `what` is for the message if it has none. */
export function named<Name>(names: readonly (Name | undefined)[], number: number, what: string): Name {
  const name = names[number];
  if (name === undefined) throw new Error(`the ${what} ${number} is unknown`);
  return name;
}
