import { expected } from '../../../../ir/errors.ts';
import { type Dictionary, type Encoded, PADDED_ROWS } from '../../../../ir/formats/encoded.ts';
import type { Pinnable } from '../../../../ir/formats/pinnable.ts';
import { contains, type Range, SAFE_INTEGERS } from '../../../../ir/range.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import type { EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { aligned } from '../../../bytes.ts';
import { readPlain } from '../../../internal/encodings/arrangements/plain.ts';
import { rowRange } from '../../../internal/encodings/selection.ts';
import { type Memory, OVERRUN_BYTES } from '../../../memory/memory.ts';
import type { Levels } from '../metadata/schema.ts';
import { Allocation, Layout } from './allocation.ts';
import { fillSegment } from './fill-segment.ts';
import type { Page } from './page-list.ts';
import { PHYSICAL_NAMES, type Physical } from './physical-forms.ts';
import {
  BOUNDS,
  FAILED,
  FAULT_NAMES,
  type FaultName,
  FILLER,
  PAGE,
  SEGMENT,
  SEGMENT_FORMS,
  VALUE_FILLER,
} from './records.ts';
import { encodedIn, formatOfShape, rowBytesOf, type SegmentShape } from './shapes.ts';
import { viewsOf } from './views.ts';

/** Some rows of a column chunk, and how a scan is to see them. */
export interface SegmentPlan {
  readonly firstRow: number;
  readonly rows: number;
  readonly pages: readonly Page[];
  readonly dictionary: Page | undefined;
  readonly physical: Physical;
  readonly shape: SegmentShape;
  readonly levels?: Levels;
  /** The column's code for each entry of the dictionary, if the shape has those. */
  readonly translation: Uint8Array | Uint16Array | undefined;
  /** What the array may hold. The kernels refuse anything else, so these are facts for the code that reads it. */
  readonly range: Range | undefined;
  readonly mayHaveNulls: boolean;
  errorFor(fault: FaultName): Error;
  onRounding(): void;
}

/** By the bytes of a value, the factor that repeats it until there are eight. */
const REPEATING: Record<number, bigint> = { 1: 0x0101010101010101n, 2: 0x0001000100010001n, 4: 0x100000001n, 8: 1n };

const repeated = (value: bigint, bytes: number): bigint => BigInt.asUintN(8 * bytes, value) * REPEATING[bytes];

/** The block of a segment that is filled from its pages by the first thread that needs one of its rows. */
class PagedBlock extends Allocation implements Pinnable {
  constructor(
    memory: Memory,
    size: number,
    private readonly plan: SegmentPlan,
  ) {
    super(memory, size, plan.dictionary ? [...plan.pages, plan.dictionary] : plan.pages);
  }

  pin(): number {
    this.retain();
    return this.address;
  }

  unpin(): void {
    this.release();
  }

  read<T>(reader: (view: DataView) => T): T {
    const { memory, address, size } = this;
    if (!fillSegment(memory.wasm, address)) throw this.failure();
    return reader(new DataView(memory.bytes.buffer, address, size + OVERRUN_BYTES));
  }

  failure(): Error {
    return this.plan.errorFor(FAULT_NAMES[this.memory.view.getUint32(this.address, true) - FAILED] ?? 'abandoned');
  }

  protected override freeing(): void {
    const { pages, dictionary, onRounding } = this.plan;
    const wasRounded = (page?: Page) =>
      page && this.memory.view.getUint32(page.address + PAGE.offsetOf('wasRounded'), true);
    if (wasRounded(dictionary) || pages.some(wasRounded)) onRounding();
  }
}

const decodedEntries = new WeakMap<Page, ArrayLike<Datum>>();

/** A chunk's own dictionary, as that of a segment whose block is pinned or being read. */
function dictionaryOf(block: PagedBlock, { dictionary, shape: { element }, range }: SegmentPlan): Dictionary {
  const page = expected(dictionary, 'dictionary page');
  const { memory } = block;
  const address = memory.view.getUint32(page.address + PAGE.offsetOf('entries'), true);
  const array = { kind: 'plain', element, offset: address, paged: true } as const;
  const kind = element === 'text' ? 'texts' : range && !contains(SAFE_INTEGERS, range) ? 'wide' : 'doubles';
  const decode = () => readPlain(array, rowRange(0, page.header.count + 1), kind, memory.view);
  return {
    block: {
      size: 0,
      pin: () => address,
      unpin() {},
      read: (reader) => block.read(() => reader(new DataView(memory.bytes.buffer, address))),
    },
    values() {
      const values = decodedEntries.get(page) ?? block.read(decode);
      decodedEntries.set(page, values);
      return values;
    },
    codeOf(value) {
      return Array.prototype.indexOf.call(this.values(), value);
    },
  };
}

/** Makes room for a segment and writes its record. The caller owns its block. */
export function pagedSegment(memory: Memory, plan: SegmentPlan): EncodedSegment & { readonly block: Allocation } {
  const { rows, pages, dictionary, shape, translation, range, mayHaveNulls, physical } = plan;
  const [rowBytes, valueBytes, entryCount] = [
    rowBytesOf(shape),
    shape.element === 'i32' ? 4 : 8,
    dictionary?.header.count ?? 0,
  ];
  const layout = new Layout(SEGMENT.bytes + aligned(4 * pages.length));
  const validity = layout.add(mayHaveNulls && rows / 8);
  const array = layout.add(!plan.levels && (rows + PADDED_ROWS) * rowBytes);
  const hasLookUps = shape.form !== 'codes' && !plan.levels && pages.some(({ encoding }) => encoding === 'codes');
  const codes = layout.add(hasLookUps && rows * (entryCount < 2 ** 16 ? 2 : 4));
  const table = layout.add(translation?.byteLength ?? false);
  const block = new PagedBlock(memory, layout.bytes, plan);
  const { address } = block;
  const { words, view } = viewsOf(memory.wasm);
  const record = SEGMENT.blankAt(words, address);
  record.rows = rows;
  record.firstRow = plan.firstRow;
  record.pageCount = pages.length;
  record.physical = PHYSICAL_NAMES.indexOf(physical.name);
  record.parameter = physical.parameter;
  record.valueBytes = valueBytes;
  record.form = SEGMENT_FORMS.indexOf(shape.form);
  record.rowBytes = rowBytes;
  record.array = block.at(array);
  record.validity = block.at(validity);
  record.codes = block.at(codes);
  record.dictionary = dictionary?.address ?? 0;
  record.entryCount = entryCount;
  record.translation = block.at(table);
  record.least = plan.levels?.kind === 'definition' ? plan.levels.least : 0;
  for (const [nth, page] of pages.entries()) words[(address + SEGMENT.bytes) / 4 + nth] = page.address;
  // An empty text needs an address too, one that lasts as long as the dictionary does.
  const value = shape.element === 'text' ? BigInt((dictionary ?? block).address) : (range?.min ?? 0n);
  const setWide = (offset: number, bits: bigint) => view.setBigInt64(address + offset, bits, true);
  setWide(BOUNDS, range?.min ?? 0n);
  setWide(BOUNDS + 8, range?.max ?? 0n);
  setWide(VALUE_FILLER, repeated(value, valueBytes));
  setWide(FILLER, repeated(shape.form === 'codes' ? BigInt(entryCount) : value, rowBytes));
  if (translation) memory.bytes.set(new Uint8Array(translation.buffer), address + table);
  const encoded: Encoded = encodedIn(shape, array, () => ({
    dictionary: dictionaryOf(block, plan),
    entryCount: entryCount + 1,
  }));
  return {
    block,
    encoded,
    format: formatOfShape(shape),
    rows,
    nullCount: Number(mayHaveNulls),
    validity: validity || undefined,
    range,
  };
}
