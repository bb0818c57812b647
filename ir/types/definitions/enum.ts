import { SinterError } from '../../errors.ts';
import type { Datum } from '../../scalar.ts';
import { lossless, type TypeDefinition } from '../description.ts';
import { excerpt } from '../invalid.ts';
import { heldAsInteger } from '../physical.ts';
import { typeName } from '../sql-type.ts';

/** Held as the position of its label, so values are ordered as they were declared. Other formats get the labels. */
export const ENUM_TYPE: TypeDefinition<'enum'> = {
  aliases: [],
  standardName: 'USER-DEFINED',
  declare: () => undefined,
  describe(type) {
    const positions = new Map(type.labels.map((label, position) => [label, position]));
    const format = (position: Datum): string => type.labels[Number(position)] ?? '';
    const parse = (label: string): Datum => {
      const position = positions.get(label);
      if (position !== undefined) return position;
      throw new SinterError('INVALID_VALUE', `${excerpt(label)} is not a value of ${typeName(type)}`);
    };
    return {
      category: 'other',
      physical: heldAsInteger({ min: 0n, max: BigInt(Math.max(1, type.labels.length - 1)) }),
      comparisonKey: undefined,
      coercions: {},
      text: { notation: 'free', parse, format },
      javascript: lossless('string', format),
      arrow: { type: 'utf8' },
      parquet: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } },
    };
  },
};
