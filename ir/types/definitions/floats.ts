import { lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { nearestFloat } from '../forms/float.ts';
import { heldAsFloat } from '../physical.ts';

const floatType = (standardName: string, bytes: 4 | 8): TypeDefinition<'real' | 'double'> => ({
  aliases: [`float${bytes}`],
  standardName,
  declare: withoutModifiers,
  describe: (type) => ({
    category: 'float',
    physical: heldAsFloat(bytes),
    comparisonKey: undefined,
    coercions: {},
    text: {
      notation: 'number',
      ...readBy(TEXT_READERS[bytes === 4 ? 'real' : 'double'], type, heldAsFloat(bytes), (text, readUsual) =>
        readUsual(text.trim(), () => nearestFloat(type, text)),
      ),
      ...writtenBy(TEXT_WRITERS[bytes === 4 ? 'real' : 'double'], type, heldAsFloat(bytes)),
    },
    javascript: { ...lossless('number', Number), argument: undefined },
    arrow: { type: 'float', bits: bytes === 4 ? 32 : 64 },
    parquet: { element: { type: bytes === 4 ? 'FLOAT' : 'DOUBLE' } },
  }),
});

export const REAL_TYPE = floatType('real', 4);
export const DOUBLE_TYPE = floatType('double precision', 8);
