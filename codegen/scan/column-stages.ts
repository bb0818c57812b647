import { type Format, spellFormat } from '../../ir/format.ts';
import type { DictionaryCoded } from '../../ir/formats/encoded.ts';
import { SlotArguments } from '../../ir/pipelines/templates/slots.ts';
import { type Range, sizeOf } from '../../ir/range.ts';
import type { MorselRun, PinnedSegment, RunTimeValue } from '../abi/run.ts';
import type { FormatNodeBase, FullDecoder, LaneOffer } from '../decoders/decoder.ts';
import { decoderFor } from '../decoders/registry.ts';
import type { Kernel } from '../kernel.ts';
import { RowMask } from '../lanes/mask.ts';
import { type IntegerSet, isMember, membersAmong, type SetOperands } from '../lanes/membership.ts';
import { asI32, type Native } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { keepListed, type SelectionVector } from './selection.ts';

const MASK = ['mask', 'first', 'end'];
const SET = ['set', 'least', 'size'];

/** A stage sees a scan of one column, and a range test finds its bounds in the first slot. */
const BOUNDS = { kind: 'range', number: 0 } as const;
const NO_ARGUMENTS = new SlotArguments();
const noSlots = () => NO_ARGUMENTS;

/** The filters on one column that depend only on its format, each as a call of a {@link Stage}. They ignore NULLs. */
export class ColumnStages {
  constructor(
    private readonly site: FormatNodeBase,
    private readonly format: Format,
    private readonly label: string,
  ) {}

  /** The call must be left out for a morsel that has no bounds. */
  keepRange(bounds: RunTimeValue<Range | undefined>, { address, first, end }: RowMask): void {
    const slots = (run: MorselRun) => {
      const range = bounds(run);
      if (!range) return undefined;
      const args = new SlotArguments();
      args.add('range', range);
      return args;
    };
    this.#call('keep_range', MASK, [address, first, end], slots, (kernel, decoder, [address, first, end]) => {
      decoder.keepRange((run) => run.arguments.get(BOUNDS), new RowMask(kernel, address, first, end));
      return i32(0);
    });
  }

  get hasSortedEntries(): boolean {
    return this.format.kind === 'dict' && !this.format.paged;
  }

  /** Keeps the rows that have one of those entries, by a range test on their codes. */
  keepEntry(entry: RunTimeValue<string>, mask: RowMask): void {
    const { site, format, label } = this;
    const coded = (run: MorselRun) => site.segment(run).encoded as DictionaryCoded;
    const segment = (run: MorselRun): PinnedSegment =>
      Object.create(site.segment(run), { encoded: { value: coded(run).codes } });
    new ColumnStages({ ...site, element: 'i32', segment }, format.parts[0], `${label}.codes`).keepRange((run) => {
      const code = BigInt(coded(run).dictionary.codeOf(entry(run)));
      return { min: code < 0n ? 0n : code, max: code };
    }, mask);
  }

  /** Tests a mask's rows: once for each run if the column has runs; else in SIMD; else row by row, unrolled. */
  keepMembers(name: string, set: IntegerSet, { address, first, end }: RowMask): void {
    const operands = [address, first, end, ...operandsOf(set)];
    this.#call(`keep_in_${kindOf(set)}`, [...MASK, ...SET], operands, noSlots, (kernel, decoder, args) => {
      const [mask, members] = [new RowMask(kernel, args[0], args[1], args[2]), setOf(set, args.slice(MASK.length))];
      const test = (value: Native) => isMember(kernel.code, members, asI32(value));
      const inBlocks: LaneOffer = (lanes) => membersAmong(kernel, members, (block) => lanes(block, 32));
      const passing = !decoder.keepWhere && decoder.lanes && inBlocks(decoder.lanes);
      if (decoder.keepWhere) decoder.keepWhere(name, test, mask, inBlocks);
      else if (passing) mask.keepBlocks(name, passing);
      else {
        const read = decoder.reader();
        mask.keepRows(name, (row) => test(read(row)));
      }
      return i32(0);
    });
  }

  keepListedMembers(name: string, set: IntegerSet, selection: SelectionVector): void {
    const [role, operands] = [`keep_listed_in_${kindOf(set)}`, [...selection.extent, ...operandsOf(set)]];
    selection.shorten(
      this.#call(role, ['start', 'end', ...SET], operands, noSlots, ({ code }, decoder, [start, end, ...rest]) => {
        const { valueRuns } = decoder;
        const runAt = valueRuns?.();
        const read: ReturnType<FullDecoder['reader']> = runAt ? ({ base }) => runAt(base).value : decoder.reader();
        return keepListed(code, name, [start, end], (row) => isMember(code, setOf(set, rest), asI32(read(row))), true);
      }),
    );
  }

  #call(
    role: string,
    parameters: readonly string[],
    operands: readonly I32[],
    slots: RunTimeValue<SlotArguments | undefined>,
    body: (kernel: Kernel, decoder: FullDecoder, args: I32[]) => I32,
  ): I32 {
    const { format, site } = this;
    const { name, element, widthsKnown, segment: own } = site;
    const key = `${role} ${element} ${widthsKnown} ${spellFormat(format, widthsKnown ? 'widths' : 'elements')}`;
    return site.kernel.callStage(
      { key, name: `${role}:${this.label}`, parameters, emit: emitter({ name, element, widthsKnown }, format, body) },
      (run) => {
        const args = slots(run);
        const { firstRowId, live, place } = run.group;
        return (
          args && {
            arguments: args,
            group: { known: new Map(), firstRowId, columns: [own(run)], live, place },
            keyBounds: run.keyBounds,
          }
        );
      },
      operands,
    );
  }
}

const emitter =
  (
    site: Omit<FormatNodeBase, 'kernel' | 'segment'>,
    format: Format,
    body: (kernel: Kernel, decoder: FullDecoder, args: I32[]) => I32,
  ) =>
  (kernel: Kernel, args: I32[]): I32 => {
    const segment = (run: MorselRun) => run.group.columns[0];
    return body(
      kernel,
      decoderFor({ ...site, kernel, segment }, format, (run) => segment(run).encoded),
      args,
    );
  };

const kindOf = ({ isBits }: IntegerSet): string => (isBits ? 'bits' : 'bytes');

const operandsOf = ({ address, range }: IntegerSet): I32[] => [address(), i32(range.min), i32(sizeOf(range))];

const setOf = ({ isBits }: IntegerSet, [address, least, size]: readonly I32[]): SetOperands => ({
  isBits,
  address,
  least,
  size,
});
