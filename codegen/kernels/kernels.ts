import { ModuleBuilder } from '../wasm/module.ts';
import { findBounds } from './bounds.ts';
import { findChanges } from './changes.ts';
import { parseDates } from './dates.ts';
import { findDistinct } from './distinct.ts';
import { INTEGER_KERNELS } from './integers/tasks.ts';
import { parseDecimals, parseFloats, parseIntegers } from './numbers.ts';
import { matchObject } from './objects.ts';
import { countRecords, locateFields, tokenise } from './records.ts';
import { sketchNumbers, sketchTexts } from './sketches.ts';
import { copyTexts } from './spans.ts';
import { encodeSymbols } from './symbols.ts';

const KERNELS = [
  countRecords,
  tokenise,
  locateFields,
  parseIntegers,
  parseDecimals,
  parseFloats,
  parseDates,
  copyTexts,
  matchObject,
  findChanges,
  findDistinct,
  findBounds,
  sketchNumbers,
  sketchTexts,
  encodeSymbols,
  ...INTEGER_KERNELS,
];

/** The module of the kernels that depend on no query. It is emitted ahead of time, so loading needs no Binaryen. */
export function kernelsBinary(): Uint8Array {
  const builder = new ModuleBuilder(false, false);
  try {
    for (const { name, parameters, body } of KERNELS) {
      builder.export(builder.define(name, parameters, (code, args) => body(code, args, builder)));
    }
    return builder.binary();
  } finally {
    builder.dispose();
  }
}
