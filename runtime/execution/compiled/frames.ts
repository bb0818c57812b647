import { type FrameImage, frameOf } from '../../../codegen/abi/frames.ts';
import type { MorselRun } from '../../../codegen/abi/run.ts';
import { tracksKeyBounds } from '../../../codegen/abi/store-layout.ts';
import type { ScanSource } from '../../../ir/pipelines/program.ts';
import type { SlotArguments } from '../../../ir/pipelines/templates/slots.ts';
import type { PreparedGroup } from '../../../ir/sources/row-group.ts';
import type { CompiledFunction } from './modules.ts';
import { type MorselInput, type Pins, pinnedGroup } from './pinning.ts';
import type { QueryState } from './query-state.ts';

/** A row group's frame, with all that it was worked out from. */
export interface KnownFrame {
  readonly frame: FrameImage;
  readonly entry: CompiledFunction;
  readonly keyBounds: string;
  readonly placed: readonly MorselInput[];
  readonly addresses: readonly number[];
}

/**
 * The frames for a scan's row groups. Moving a filter's bounds into the codes of each segment takes a tenth as long
 * as a fast morsel, so a frame is used again for as long as its blocks stay in place and the joins' keys keep their bounds.
 */
export class ScanFrames {
  private readonly query: QueryState;
  private readonly arguments: SlotArguments;
  private readonly known: KnownFrame[];
  private readonly keyBounds: string;

  constructor(query: QueryState, scan: ScanSource, args: SlotArguments, known: KnownFrame[]) {
    this.query = query;
    this.arguments = args;
    this.known = known;
    this.keyBounds = scan.filters
      .flatMap((filter) => (filter.kind === 'keys' && tracksKeyBounds(filter.store) ? [filter.store] : []))
      .flatMap((store) => Object.values(query.keyBounds(store)))
      .join();
  }

  /** Works out a frame, and pins what it refers to. */
  fresh(group: PreparedGroup, index: number, { inputs }: CompiledFunction, pins: Pins): FrameImage {
    return frameOf<MorselRun>(inputs, {
      group: pinnedGroup(group, index, pins),
      arguments: this.arguments,
      keyBounds: (store) => this.query.keyBounds(this.arguments.get(store)),
    });
  }

  /** The same for a group whose blocks outlast the scan. */
  reused(group: PreparedGroup, index: number, entry: CompiledFunction, pins: Pins): FrameImage {
    const { keyBounds } = this;
    const known = this.known.at(index);
    if (known?.entry === entry && known.keyBounds === keyBounds) {
      if (known.placed.every((content, at) => pins.place(content) === known.addresses[at])) return known.frame;
      pins.release();
    }
    const frame = this.fresh(group, index, entry, pins);
    this.known[index] = { frame, entry, keyBounds, placed: [...pins.placed], addresses: [...pins.addresses] };
    return frame;
  }
}
