import { ModuleBuilder, type WasmRoutine } from '../wasm/module.ts';
import { ARROW_KERNELS } from './arrow.ts';
import { findBounds } from './bounds.ts';
import { findChanges } from './changes.ts';
import { mixStripes } from './checksum.ts';
import { divideCrc, foldCrc } from './codecs/crc.ts';
import { compressLz4, decompressLz4 } from './codecs/lz4.ts';
import { compressSnappy, decompressSnappy } from './codecs/snappy.ts';
import { parseDates, parseTimes } from './dates.ts';
import { findDistinct, gatherTexts } from './distinct.ts';
import { INTEGER_KERNELS } from './integers/tasks.ts';
import { parseBooleans, parseDecimals, parseFloats, parseIntegers } from './numbers.ts';
import { matchObject } from './objects.ts';
import { CODE_KERNELS } from './pages/codes.ts';
import { DELTA_KERNELS } from './pages/deltas.ts';
import { NULL_KERNELS } from './pages/nulls.ts';
import { NUMBER_KERNELS } from './pages/numbers.ts';
import { PICK_KERNELS } from './pages/picks.ts';
import { TEXT_KERNELS } from './pages/texts.ts';
import { countRecords, locateFields, tokenise } from './records.ts';
import { sketchNumbers, sketchTexts } from './sketches.ts';
import { sortRows } from './sorting.ts';
import { encodeSymbols } from './symbols/encode.ts';
import { chooseSymbols, countSymbols } from './symbols/learn.ts';
import { indexSymbols } from './symbols/lookup.ts';
import { copyTexts } from './texts.ts';
import { isUtf8 } from './utf8.ts';
import { WRITING_SET } from './writing/set.ts';

/** The kernels that depend on no query. Each set is a module of its own, which is loaded by the work that needs it. */
export const KERNEL_SETS = {
  arrow: ARROW_KERNELS,

  checksum: [mixStripes],

  codecs: [decompressSnappy, decompressLz4, compressSnappy, compressLz4, foldCrc, divideCrc],

  pages: [
    ...CODE_KERNELS,
    ...NULL_KERNELS,
    ...NUMBER_KERNELS,
    ...DELTA_KERNELS,
    ...TEXT_KERNELS,
    ...PICK_KERNELS,
    isUtf8,
  ],

  parsing: [
    countRecords,
    tokenise,
    locateFields,
    parseIntegers,
    parseDecimals,
    parseFloats,
    parseBooleans,
    parseDates,
    parseTimes,
    copyTexts,
    matchObject,
  ],

  encoding: [
    findChanges,
    findDistinct,
    findBounds,
    sketchNumbers,
    sketchTexts,
    gatherTexts,
    indexSymbols,
    encodeSymbols,
    countSymbols,
    chooseSymbols,
    sortRows,
    ...INTEGER_KERNELS,
  ],

  writing: WRITING_SET,
} satisfies Record<string, readonly WasmRoutine[]>;

/** The module of a set of kernels. It is emitted ahead of time, so reading and writing data need no Binaryen. */
export function kernelsBinary(
  kernels: readonly WasmRoutine[],
  sharedMemory = false,
  instrument?: (builder: ModuleBuilder) => void,
): Uint8Array<ArrayBuffer> {
  const builder = new ModuleBuilder(sharedMemory, false);
  try {
    instrument?.(builder);
    for (const kernel of kernels) builder.export(builder.nameOf(kernel));
    return builder.binary();
  } finally {
    builder.dispose();
  }
}
