import { SinterError } from '../../errors.ts';
import type { Scalar } from '../../scalar.ts';
import type { Describe } from '../description.ts';
import type { NestedType } from '../sql-type.ts';
import { elementEnd, mapElements, PACKED_NULL, packElement, readElement } from './packed.ts';
import { typeAt } from './shape.ts';

/** Takes a nested value apart into its elements, and puts it together. Those of a map are its entries. */
export interface Packing {
  pack(elements: readonly Scalar[]): string;
  unpack(packed: string): Scalar[];
}

export function packingOf(type: NestedType, describe: Describe): Packing {
  const forms = (type.kind === 'struct' ? type.fields : [type]).map((_, i) => describe(typeAt(type, i)).physical);
  const last = forms.length - 1;
  return {
    pack: (elements) => elements.map((element, i) => packElement(forms[Math.min(i, last)], element)).join(''),
    unpack: (packed) =>
      mapElements(packed, (start, end, i) => readElement(forms[Math.min(i, last)], packed, start, end)),
  };
}

/** The entries of a map, provided that none lacks a key and no two share one. */
export function checkedEntries(packed: string): string {
  const keys = mapElements(packed, (start, end) =>
    end - start === 1 ? PACKED_NULL : packed.slice(start + 1, elementEnd(packed, start + 1)),
  );
  if (keys.includes(PACKED_NULL)) throw new SinterError('INVALID_VALUE', 'the key of a map must not be NULL');
  if (new Set(keys).size < keys.length) throw new SinterError('INVALID_VALUE', 'the keys of a map must all differ');
  return packed;
}
