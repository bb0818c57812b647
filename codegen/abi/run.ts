import type { Literal, Slot, SlotParameter } from '../../ir/expressions/expression.ts';
import type { Encoded } from '../../ir/formats/encoded.ts';
import type { SlotArguments } from '../../ir/pipelines/templates/slots.ts';
import type { Range } from '../../ir/range.ts';
import type { Scalar } from '../../ir/scalar.ts';
import type { CallFields } from './call-fields.ts';
import type { RecordLayout } from './record.ts';
import type { SiteTable } from './site-table.ts';

/**
 * Generated code holds no address, base or parameter. Where an emitter needs one, it states how to find it in a
 * `Run`; before each call the runtime writes the answers into a frame, and the code loads them from there. So one
 * function serves every row group, and every pipeline with the same template.
 */
export type RunTimeValue<T> = (run: MorselRun) => T;

export type StoreSlot = Slot<'store'>;

/** All that a morsel's frame may depend on, so that a later run can tell whether the frame is still right. */
export interface MorselRun {
  /** The values in the slots of the function's template. */
  readonly arguments: SlotArguments;
  readonly group: PinnedGroup;
  /** The bounds of the first key in a finished join store whose keys filter the scan. */
  keyBounds(store: StoreSlot): Range;
}

/** One execution of a compiled query, on one thread. */
export interface Run extends MorselRun {
  /** No morsel has more rows. */
  readonly morselRows: number;
  /** The address of a store's header. */
  header(store: StoreSlot): number;
  /** The number of records in a store. */
  count(store: StoreSlot): number;
  /** The most records that a store keeps. */
  limit(store: StoreSlot): number;
  /** The address of constant rows, given by column, which are written once for each `owner` and pipeline. */
  constants(owner: object, layout: RecordLayout, columns: () => readonly (readonly Scalar[])[]): number;
  /** The address of constant bytes, which are written once for each `owner` and pipeline. */
  bytes(owner: object, content: () => ArrayBufferView): number;
  /** The address of a copy of bytes that are the same for all pipelines. */
  shared(content: ArrayBufferView): number;
  /** The address of working memory that belongs to `owner` while the pipeline runs. */
  scratch(owner: object, bytes: number): number;
  /** The address of a 64-bit count of the rows that left a stage: the source, which is 0, or an operator. */
  counter(stage: number): number;
  /** The address of the arena for a store's text, or for text that is needed only during the morsel. */
  arena(store?: StoreSlot): number;

  /** Makes room for one more record in a store. */
  grow(store: StoreSlot): void;
  /** Makes room for this many bytes in an arena. */
  reserveText(bytes: number, store?: StoreSlot): void;
  /** Gives the site of a prebuilt function as much temporary memory as it states. */
  enlargeTemporary(site: number): void;
  /** Adds the entry that is asked for to the table of sites at an address. */
  addSite(sites: SiteTable, address: number): void;
  /** Throws the reason why the block of a paged segment could not be filled. */
  failPages(block: number): never;
  /** Makes a call for some records. At `request` lie their address and their number. */
  evaluate(fields: CallFields, layout: RecordLayout, request: number): void;
}

/** The row group that one call of a scan works on. */
export interface PinnedGroup {
  /** Answers that hold for the whole morsel. */
  readonly known: Map<RunTimeValue<unknown>, unknown>;
  /** The row id of the group's first row. */
  readonly firstRowId: number;
  /** The address of the group's bitmap of rows that are not deleted, if it has one. */
  live(): number | undefined;
  /** The address of a copy of constant bytes. */
  place(content: ArrayBufferView): number;
  /** One for each column of the scan. */
  readonly columns: readonly PinnedSegment[];
}

export interface PinnedSegment {
  /** The segment as the scan sees it: for a coded column, a sequence of the table's codes. */
  readonly encoded: Encoded;
  /** The bounds of that sequence; absent if all its values are NULL. */
  readonly range: Range | undefined;
  /** The size of its block. */
  readonly bytes: number;
  address(): number;
  /** The address of the bitmap of rows that are not NULL, if there are NULLs. */
  validity(): number | undefined;
  /** The address of the entries, if `encoded` has a dictionary. */
  dictionary(): number;
  /** One of the children of a nested segment. */
  child(at: number): PinnedSegment;
}

/** One value in a frame. Each takes eight bytes. */
export type FrameInput<R = Run> =
  | { readonly type: 'i32' | 'f64'; read(run: R): number }
  | { readonly type: 'i64'; read(run: R): bigint }
  | StageFrame<R>;

/** Stands before the inputs of a stage, and gives the run that those see. Without one, the stage will not be called. */
interface StageFrame<R> {
  readonly type: 'stage';
  readonly count: number;
  read(run: R): R | undefined;
}

export const INPUT_BYTES = 8;

/** An exported function. Its first two parameters are the addresses of the morsel's frame and the thread's. */
export interface EntryPoint {
  readonly name: string;
  readonly inputs: readonly FrameInput<MorselRun>[];
  readonly threadInputs: readonly FrameInput[];
  /** A row may take long, because it calls JavaScript or runs a function's loop. */
  readonly hasSlowRows: boolean;
  /** It calls a function that could tell in which order the rows come. `random` can once it has a seed. */
  readonly needsOrder: boolean | 'ifSeeded';
}

/** An imported function. */
export type HostFunction = (run: Run, argument: number) => void;

export const constantValue =
  (constant: Literal | SlotParameter): RunTimeValue<Scalar> =>
  (run) =>
    constant.kind === 'literal' ? constant.value : run.arguments.get(constant.slot);

/** Finds the answer only once for each morsel, however many inputs follow from it. */
export function perMorsel<T extends object>(read: RunTimeValue<T>): RunTimeValue<T> {
  return (run) => {
    const { known } = run.group;
    const answer = (known.get(read) as T | undefined) ?? read(run);
    known.set(read, answer);
    return answer;
  };
}
