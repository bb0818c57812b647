import { DAMAGED, OVERFLOWED, ROUNDED } from '../../../kernels/page-outcomes.ts';
import type { PageKernels } from '../../../kernels/pages.ts';
import type { Decompressor } from '../../codecs/codec.ts';
import { crc32 } from '../../codecs/crc32.ts';
import { CODECS } from '../metadata/enumerations.ts';
import { once } from './once.ts';
import { PHYSICAL_NAMES, type PhysicalName, physicalForm } from './physical-forms.ts';
import {
  BOUNDS,
  type FaultName,
  PAGE,
  PAGE_ENCODINGS,
  PageFault,
  type PageRecord,
  type SegmentRecord,
  VALUE_FILLER,
} from './records.ts';
import type { MemoryViews } from './views.ts';

/** What one thread fills one segment with. */
export interface Filling extends MemoryViews {
  readonly memory: WebAssembly.Memory;
  readonly kernels: PageKernels;
  readonly decompressors: ReadonlyMap<string, Decompressor>;
  readonly address: number;
  readonly segment: SegmentRecord;
}

export function insist(condition: boolean | number, fault: FaultName): void {
  if (!condition) throw new PageFault(fault);
}

/** What a kernel has returned, unless that tells of damage. */
export function sound(result: number, fault: FaultName): number {
  insist(result !== DAMAGED, fault);
  return result;
}

/**
 * A page that any row can be read from: checked and decompressed, with its levels as a bitmap, and its values as an
 * array. Codes stay as they are stored. A dictionary's values also become its entries.
 */
export function openPage(filling: Filling, address: number): PageRecord {
  const { words, states } = filling;
  const page = PAGE.at(words, address);
  once(states, address, () => {
    decompress(filling, page);
    readLevels(filling, page);
    if (PAGE_ENCODINGS[page.encoding] !== 'codes' && page.present > 0) readValues(filling, page);
    if (page.entries) makeEntries(filling, page);
  });
  return page;
}

function decompress({ memory, decompressors }: Filling, page: PageRecord): void {
  const { stored, storedBytes, headBytes, unpacked, unpackedBytes } = page;
  if (page.hasChecksum) insist(crc32(memory, stored, storedBytes) >>> 0 === page.checksum, 'checksum');
  [page.values, page.valuesEnd] = unpacked
    ? [unpacked, unpacked + unpackedBytes]
    : [stored + headBytes, stored + storedBytes];
  if (!unpacked || unpackedBytes === 0) return;
  try {
    const decompressor = decompressors.get(CODECS[page.codec]) as Decompressor;
    decompressor(memory, stored + headBytes, storedBytes - headBytes, unpacked, unpackedBytes);
  } catch {
    throw new PageFault('compression');
  }
}

/** Takes the part that some bytes start with, after its length, off a page's values. */
function takePrefixed({ view }: Filling, page: PageRecord, fault: FaultName): [from: number, end: number] {
  const [from, left] = [page.values + 4, page.valuesEnd - page.values - 4];
  insist(left >= 0 && view.getUint32(page.values, true) <= left, fault);
  page.values = from + view.getUint32(page.values, true);
  return [from, page.values];
}

function readLevels(filling: Filling, page: PageRecord): void {
  const { kernels } = filling;
  const { bitmap, count, definition } = page;
  page.present = count;
  if (!bitmap) return;
  const head = page.stored + page.headBytes;
  if (page.isRepeated) readRepetitions(filling, page);
  const [from, end] = page.hasInnerLevels ? takePrefixed(filling, page, 'levels') : [head - page.levelBytes, head];
  if (page.isRepeated) {
    const highest = kernels.read_codes16(from, end, 32 - Math.clz32(definition), 0, count, page.levels);
    insist(sound(highest, 'levels') <= definition, 'levels');
    kernels.mark_levels(page.levels, count, definition, bitmap, 0);
  } else {
    if (isOneRun(filling.bytes, from, end, count, definition)) return;
    const read = definition === 1 ? kernels.read_flags : kernels.read_levels;
    sound(read(from, end, count, bitmap, definition), 'levels');
  }
  page.present = kernels.count_flags(bitmap, 0, count);
}

function readRepetitions(filling: Filling, page: PageRecord): void {
  const { stored, headBytes, levelBytes, count, repetitions } = page;
  const [from, end] = page.hasInnerLevels
    ? takePrefixed(filling, page, 'levels')
    : [stored, stored + headBytes - levelBytes];
  if (repetitions) sound(filling.kernels.read_flags(from, end, count, repetitions), 'levels');
}

/** That is how most writers store the levels of a page without NULLs. */
function isOneRun(bytes: Uint8Array, from: number, end: number, count: number, level: number): boolean {
  let at = from;
  for (let header = 2 * count; header > 0; header >>>= 7) {
    if (bytes[at++] !== (header & 0x7f) + (header > 0x7f ? 0x80 : 0)) return false;
  }
  return at < end && bytes[at] === level;
}

function readValues(filling: Filling, page: PageRecord): void {
  const { kernels, segment } = filling;
  const name = PHYSICAL_NAMES[segment.physical];
  const { width: usual, isWidened } = physicalForm(name);
  const { present, decoded, widened, values, valuesEnd } = page;
  const width = name === 'flags' ? 1 / 8 : usual || segment.parameter;
  const listed = (from: number, length: number) => insist(kernels.is_utf8(from, sound(length, 'values')), 'text');
  switch (PAGE_ENCODINGS[page.encoding]) {
    case 'plain':
      if (name === 'text') listed(values, kernels.find_texts(values, valuesEnd, present, decoded));
      else insist(width * present <= valuesEnd - values, 'values');
      break;
    case 'lengths': {
      const texts = values + sound(kernels.read_deltas32(values, valuesEnd, present, widened), 'values');
      listed(texts, kernels.cut_texts(texts, valuesEnd, present, widened, decoded));
      break;
    }
    case 'flags':
      sound(kernels.read_flags(...takePrefixed(filling, page, 'values'), present, decoded), 'values');
      break;
    case 'deltas':
      sound(kernels[`read_deltas${8 * width}`](values, valuesEnd, present, decoded), 'values');
      break;
    case 'streams':
      insist(width * present === valuesEnd - values, 'values');
      kernels[`join_streams${8 * width}`](values, present, decoded);
  }
  if (decoded) page.values = decoded;
  if (!isWidened) return;
  const outcome = kernels[`widen_${name}`](page.values, present, segment.parameter, widened);
  insist(!(outcome & OVERFLOWED), 'range');
  page.wasRounded = outcome & ROUNDED;
  page.values = widened;
}

/** Copies some of an open page's values to where a scan reads them, and holds integers to their bounds. */
export function copyValues(filling: Filling, page: PageRecord, first: number, count: number, out: number): void {
  const { kernels, segment, address } = filling;
  const name = PHYSICAL_NAMES[segment.physical];
  const { bytes } = physicalForm(name);
  const from = page.values + first * bytes;
  if (!isInteger(name)) {
    filling.bytes.copyWithin(out, from, from + count * bytes);
    return;
  }
  const copy = kernels[`copy_within${8 * bytes}_${8 * segment.valueBytes}`];
  insist(!copy(from, count, address + BOUNDS, out), 'range');
}

/** The same for listed rows alone. `picks` are the segment's row of value `first`, and the list's extent. */
export function pickValues(
  { kernels, segment, address }: Filling,
  page: PageRecord,
  first: number,
  picks: readonly number[],
): void {
  const name = PHYSICAL_NAMES[segment.physical];
  const { bytes } = physicalForm(name);
  const pick = kernels[`pick_within${8 * bytes}_${8 * segment.valueBytes}`];
  insist(!pick(page.values + first * bytes, ...picks, address + BOUNDS, segment.array) || !isInteger(name), 'range');
}

const isInteger = (name: PhysicalName): boolean => name !== 'text' && name !== 'double' && name !== 'float';

function makeEntries(filling: Filling, page: PageRecord): void {
  const { kernels, segment, address } = filling;
  copyValues(filling, page, 0, page.count, page.entries);
  kernels.fill(page.entries + page.count * segment.valueBytes, 8, address + VALUE_FILLER);
}
