import { INT32, intersect, type Range } from '../../../../ir/range.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Encoding } from '../metadata/enumerations.ts';
import type { Leaf } from '../metadata/schema.ts';
import { TEXT_DECODING } from '../metadata/types.ts';
import type { PageEncoding } from './records.ts';

interface PhysicalForm {
  /** The bytes of a stored value. Where that is 0, the parameter gives them, or they vary. */
  readonly width: number;
  /** The bytes of an element in the array that a page's values become. For text that is a span. */
  readonly bytes: 4 | 8;
  /** A kernel of this form's name makes that array. Otherwise the stored values are one. */
  readonly isWidened?: true;
  /** The encodings that it may have, besides plain values and codes. */
  readonly encodings: readonly PageEncoding[];
}

const INTEGERS = ['deltas', 'streams'] as const;

/** The kinds of stored value that kernels read. Any other takes the general way, through JavaScript. */
const PHYSICAL_FORMS = {
  int32: { width: 4, bytes: 4, encodings: INTEGERS },
  int64: { width: 8, bytes: 8, encodings: INTEGERS },
  double: { width: 8, bytes: 8, encodings: ['streams'] },
  text: { width: 0, bytes: 8, encodings: ['lengths'] },
  flags: { width: 0, bytes: 4, isWidened: true, encodings: ['flags'] },
  float: { width: 4, bytes: 8, isWidened: true, encodings: ['streams'] },
  signed: { width: 4, bytes: 8, isWidened: true, encodings: INTEGERS },
  unsigned: { width: 4, bytes: 8, isWidened: true, encodings: INTEGERS },
  millis: { width: 8, bytes: 8, isWidened: true, encodings: INTEGERS },
  nanos: { width: 8, bytes: 8, isWidened: true, encodings: INTEGERS },
  julian: { width: 12, bytes: 8, isWidened: true, encodings: [] },
  big_endian: { width: 0, bytes: 8, isWidened: true, encodings: [] },
} satisfies Record<string, PhysicalForm>;

export type PhysicalName = keyof typeof PHYSICAL_FORMS;
export const PHYSICAL_NAMES = Object.keys(PHYSICAL_FORMS) as PhysicalName[];

export const physicalForm = (name: PhysicalName): PhysicalForm => PHYSICAL_FORMS[name];

/** How a column's values are stored. The parameter is a factor for `signed`, and the width for `big_endian`. */
export interface Physical {
  readonly name: PhysicalName;
  readonly parameter: number;
}

function nameOf({ type, typeLength, isUnsigned, decoding }: Leaf): PhysicalName | undefined {
  const { kind } = decoding.type;
  const { factor } = decoding;
  if (decoding === TEXT_DECODING) return type === 'BYTE_ARRAY' ? 'text' : undefined;
  if (familyOf(decoding.type) === 'text') return undefined;
  switch (type) {
    case 'BOOLEAN':
      return 'flags';
    case 'FLOAT':
      return 'float';
    case 'DOUBLE':
      return 'double';
    case 'INT32':
      if (isUnsigned) return kind === 'bigint' ? 'unsigned' : 'int32';
      return factor === 1 ? 'int32' : factor ? 'signed' : undefined;
    case 'INT64':
      if (factor === 1 || isUnsigned) return 'int64';
      if (!kind.startsWith('time')) return undefined;
      return factor === 1000 ? 'millis' : factor ? undefined : 'nanos';
    case 'INT96':
      return 'julian';
    case 'FIXED_LEN_BYTE_ARRAY':
      return kind === 'decimal' && factor === 1 && typeLength <= 16 ? 'big_endian' : undefined;
    case 'BYTE_ARRAY':
      return undefined;
  }
}

export function physicalOf(leaf: Leaf): Physical | undefined {
  const name = nameOf(leaf);
  return name && { name, parameter: name === 'signed' ? (leaf.decoding.factor ?? 1) : leaf.typeLength };
}

/** The part of a range that a column's stored values can hold. */
export function heldRange(range: Range, { isUnsigned }: Leaf, { name }: Physical): Range {
  const signed = physicalForm(name).bytes === 4 ? intersect(range, INT32) : range;
  return isUnsigned ? intersect(signed, { min: 0n, max: signed.max }) : signed;
}

const ENCODINGS: Partial<Record<Encoding, PageEncoding>> = {
  PLAIN: 'plain',
  PLAIN_DICTIONARY: 'codes',
  RLE_DICTIONARY: 'codes',
  RLE: 'flags',
  DELTA_BINARY_PACKED: 'deltas',
  DELTA_LENGTH_BYTE_ARRAY: 'lengths',
  BYTE_STREAM_SPLIT: 'streams',
};

/** The encoding of a data page, if the kernels read it for such values. */
export function pageEncodingOf(stored: Encoding, { name }: Physical): PageEncoding | undefined {
  const encoding = ENCODINGS[stored];
  const isRead =
    encoding === 'plain' || encoding === 'codes' || physicalForm(name).encodings.some((each) => each === encoding);
  return isRead ? encoding : undefined;
}
