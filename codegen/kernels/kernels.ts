import type { WasmRoutine } from '../wasm/module.ts';
import { ARROW_KERNELS } from './arrow.ts';
import { mixStripes } from './checksum.ts';
import { divideCrc, foldCrc } from './codecs/crc.ts';
import { compressLz4, decompressLz4 } from './codecs/lz4.ts';
import { compressSnappy, decompressSnappy } from './codecs/snappy.ts';
import { findBounds } from './encoding/bounds.ts';
import { findChanges } from './encoding/changes.ts';
import { findDistinct, gatherTexts } from './encoding/distinct.ts';
import { hashTexts } from './encoding/hashes.ts';
import { areJson } from './encoding/json-texts.ts';
import { sketchNumbers, sketchTexts } from './encoding/sketches.ts';
import { sortRows } from './encoding/sorting.ts';
import { INTEGER_KERNELS } from './integers/tasks.ts';
import { PAGE_SET } from './pages/set.ts';
import { parseDates, parseTimes } from './parsing/dates.ts';
import { parseBooleans, parseDecimals, parseFloats, parseIntegers } from './parsing/numbers.ts';
import { matchObject } from './parsing/objects.ts';
import { countRecords, locateFields, tokenise } from './parsing/records.ts';
import { copyTexts } from './parsing/texts.ts';
import { decodeSymbols } from './symbols/decode.ts';
import { encodeSymbols } from './symbols/encode.ts';
import { chooseSymbols, countSymbols } from './symbols/learn.ts';
import { indexSymbols } from './symbols/lookup.ts';
import { WRITING_SET } from './writing/set.ts';

/** The kernels that depend on no query. Each set is a module of its own, which is loaded by the work that needs it. */
export const KERNEL_SETS = {
  arrow: ARROW_KERNELS,

  checksum: [mixStripes],

  codecs: [decompressSnappy, decompressLz4, compressSnappy, compressLz4, foldCrc, divideCrc],

  pages: PAGE_SET,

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
    hashTexts,
    areJson,
    gatherTexts,
    indexSymbols,
    encodeSymbols,
    decodeSymbols,
    countSymbols,
    chooseSymbols,
    sortRows,
    ...INTEGER_KERNELS,
  ],

  writing: WRITING_SET,
} satisfies Record<string, readonly WasmRoutine[]>;
