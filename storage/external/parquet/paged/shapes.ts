import type { Format } from '../../../../ir/format.ts';
import type { DictionaryCoded, Encoded } from '../../../../ir/formats/encoded.ts';
import { formatOf } from '../../../internal/encodings/registry.ts';
import type { SegmentForm } from './records.ts';

/** What a segment's array holds. Each shape is a format of its own, which scans are specialised to. */
export interface SegmentShape {
  readonly form: SegmentForm;
  /** Of its values. Codes in the column's dictionary count as values. */
  readonly element: 'i32' | 'i64' | 'f64' | 'text';
  /** The bytes of a code. A chunk's own take two. */
  readonly codeBytes: 1 | 2;
}

export const rowBytesOf = ({ form, element, codeBytes }: SegmentShape): number =>
  form !== 'values' ? codeBytes : element === 'i32' ? 4 : 8;

const formats = new Map<string, Format>();

/** Equal shapes have the very same format. */
export function formatOfShape(shape: SegmentShape): Format {
  const key = shape.form + shape.element + shape.codeBytes;
  const format = formats.get(key) ?? formatOf(encodedIn(shape, 0, () => ({}) as Entries));
  formats.set(key, format);
  return format;
}

type Entries = Pick<DictionaryCoded, 'dictionary' | 'entryCount'>;

/** An array of that shape at an offset. */
export function encodedIn({ form, element, codeBytes }: SegmentShape, offset: number, entries: () => Entries): Encoded {
  if (form === 'levels') return { kind: 'constant', parameter: 1, paged: true };
  const codes = { kind: 'bitpack', width: 8 * codeBytes, offset } as const;
  if (form === 'merged') return { ...codes, paged: true };
  return form === 'codes'
    ? { kind: 'dict', element, paged: true, codes, ...entries() }
    : { kind: 'plain', element, offset, paged: true };
}
