import { type FrameImage, frameOf } from '../../../../codegen/abi/frames.ts';
import type { MorselRun } from '../../../../codegen/abi/run.ts';
import type { SlotArguments } from '../../../../ir/pipelines/templates/slots.ts';
import type { PreparedGroup } from '../../../../ir/sources/row-group.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import type { QueryState } from '../query-state.ts';
import { type MorselInput, type Pins, pinnedGroup } from './pinning.ts';

/** A row group's frame, with the places of all that it refers to. */
export interface KnownFrame {
  readonly frame: FrameImage;
  readonly placed: readonly MorselInput[];
  readonly addresses: readonly number[];
}

/**
 * The frames for a scan's row groups. Moving a filter's bounds into the codes of each segment takes a tenth as long
 * as a fast morsel, so a `known` frame is used again for as long as its blocks stay in place.
 */
export class ScanFrames {
  constructor(
    private readonly query: QueryState,
    private readonly args: SlotArguments,
    private readonly known: (KnownFrame | undefined)[],
  ) {}

  /** Works out a frame, and pins what it refers to. */
  fresh(group: PreparedGroup, index: number, { inputs }: CompiledFunction, pins: Pins): FrameImage {
    return frameOf<MorselRun>(inputs, {
      group: pinnedGroup(group, index, pins),
      arguments: this.args,
      keyBounds: this.keyBounds,
    });
  }

  /** The same for a group whose blocks outlast the scan. */
  reused(group: PreparedGroup, index: number, entry: CompiledFunction, pins: Pins): FrameImage {
    const known = this.known[index];
    if (known) {
      if (known.placed.every((content, at) => pins.place(content) === known.addresses[at])) return known.frame;
      pins.release();
    }
    const frame = this.fresh(group, index, entry, pins);
    this.known[index] = { frame, placed: [...pins.placed], addresses: [...pins.addresses] };
    return frame;
  }

  private readonly keyBounds: MorselRun['keyBounds'] = (store) => this.query.keyBounds(this.args.get(store));
}
