import type { PinnedGroup, PinnedSegment } from '../../../../codegen/abi/run.ts';
import { type Encoded, GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { NestedCoded } from '../../../../ir/formats/nested.ts';
import type { Pinnable } from '../../../../ir/formats/pinnable.ts';
import type { Range } from '../../../../ir/range.ts';
import type { PreparedGroup, ScannedSegment } from '../../../../ir/sources/row-group.ts';
import type { QueryState } from '../query-state.ts';

/** What a morsel reads besides stores: a block of a table, or constant bytes. */
export type MorselInput = Pinnable | ArrayBufferView;

/** What one morsel holds in memory until it is released. */
export class Pins {
  readonly placed: MorselInput[] = [];
  readonly addresses: number[] = [];
  /** The size of the blocks that it holds. */
  bytes = 0;
  private readonly query: QueryState;

  constructor(query: QueryState) {
    this.query = query;
  }

  place(content: MorselInput): number {
    const address = ArrayBuffer.isView(content) ? this.query.shared(content) : content.pin();
    if (!ArrayBuffer.isView(content) && content.failure) this.query.pagedBlocks.set(address, content);
    if (!ArrayBuffer.isView(content)) this.bytes += content.size;
    this.placed.push(content);
    this.addresses.push(address);
    return address;
  }

  release(): void {
    for (const content of this.placed) if (!ArrayBuffer.isView(content)) content.unpin();
    this.bytes = 0;
    this.placed.length = 0;
    this.addresses.length = 0;
  }
}

class SegmentPins implements PinnedSegment {
  readonly encoded: Encoded;
  readonly range: Range | undefined;
  private readonly pins: Pins;
  private readonly segment: ScannedSegment;
  private start = 0;
  private children: PinnedSegment[] | undefined;

  constructor(pins: Pins, segment: ScannedSegment) {
    this.pins = pins;
    this.segment = segment;
    this.encoded = segment.encoded;
    this.range = segment.range;
  }

  get bytes(): number {
    return this.segment.block.size;
  }

  address(): number {
    this.start ||= this.pins.place(this.segment.block);
    return this.start;
  }

  validity(): number | undefined {
    const { validity } = this.segment;
    return validity === undefined ? undefined : this.address() + validity;
  }

  child(at: number): PinnedSegment {
    this.children ??= [];
    this.children[at] ??= new SegmentPins(this.pins, (this.encoded as NestedCoded).children[at]);
    return this.children[at];
  }

  dictionary(): number {
    const { translation, encoded } = this.segment;
    return 'dictionary' in encoded ? this.pins.place(translation ?? encoded.dictionary.block) : 0;
  }
}

/** A row group as a scan's code sees it. A block is pinned when its address is first asked for, and not before. */
export function pinnedGroup(group: PreparedGroup, index: number, pins: Pins): PinnedGroup {
  return {
    known: new Map(),
    firstRowId: index * GROUP_ROWS,
    columns: group.segments.map((segment) => new SegmentPins(pins, segment)),
    live: () => group.live && pins.place(group.live),
    place: (content) => pins.place(content),
  };
}
