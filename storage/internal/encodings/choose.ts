import { expected } from '../../../ir/errors.ts';
import { bare, type Format } from '../../../ir/format.ts';
import { type Encoded, GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { PartName } from '../../../ir/formats/modules.ts';
import { penaltyOf } from '../../../ir/formats/penalties.ts';
import { FORMAT_NAMES, type FormatName, formatsForPart, partNamesOf, schemeOf } from '../../../ir/formats/schemes.ts';
import type { Family } from '../../../ir/types.ts';
import type { EncodingProposal } from './encoding.ts';
import { encodingOf, formatOf } from './registry.ts';
import type { Sequence, Texts } from './sequence.ts';
import { findCoding, findDistinct } from './sequences/find-coding.ts';
import { sampleOf } from './sequences/gather.ts';

const FAMILIES: Record<Sequence['kind'], Family> = {
  integers: 'exact',
  wide: 'exact',
  doubles: 'float',
  texts: 'text',
};

interface ChoiceOptions {
  readonly previous?: Encoded;
  readonly budget?: number;
  /** Integers that a format declines, such as negative ones, are offered to it again less their minimum. */
  readonly rebasing?: boolean;
}

/** How the values would be held in a format, if they can be. */
export function propose(sequence: Sequence, format: Format, setting: ChoiceOptions = {}): EncodingProposal | undefined {
  const { previous, budget = Infinity, rebasing } = setting;
  const scheme = schemeOf(format.kind);
  const penalty = penaltyOf(scheme.scanNanos) * scannedUnits(sequence, format);
  if (!scheme.holds.includes(FAMILIES[sequence.kind]) || penalty >= budget) return undefined;
  const recur = (name: PartName, part: Sequence): EncodingProposal | undefined => {
    const wanted = format.parts.at(partNamesOf(format.kind).indexOf(name));
    return wanted ? propose(part, wanted, { rebasing }) : cheapest(part, formatsForPart(format.kind, name));
  };
  const proposal = encodingOf(format.kind).propose(sequence, {
    format,
    scheme,
    previous,
    budget: budget - penalty,
    recur,
  });
  if (proposal) return { ...proposal, cost: proposal.cost + penalty };
  const isRebasable = rebasing && ['packed', 'suppressed', 'partitioned'].includes(scheme.arrangement);
  return isRebasable ? propose(sequence, { kind: 'for', parts: [format] }) : undefined;
}

/**
 * How the values would be held in the format that their column asks for. `freq` takes integers as they are or through
 * a dictionary, whichever costs less.
 */
export function proposeAsked(
  sequence: Sequence,
  format: Format,
  previous: Encoded | undefined,
): EncodingProposal | undefined {
  const direct = propose(sequence, format, { previous, rebasing: true });
  if (format.kind !== 'freq') return direct;
  const slack = previous ? slackBits(sequence.count) * (previous.kind === 'dict' ? 1 : -1) : 0;
  const coded = propose(sequence, { kind: 'dict', parts: [format] }, { previous });
  return direct && (!coded || direct.cost + slack <= coded.cost) ? direct : coded;
}

/** What a format's scan time is counted for. A dictionary's codes are quicker to work with than its text. */
function scannedUnits(sequence: Sequence, { kind }: Format): number {
  if (sequence.kind !== 'texts') return sequence.count;
  return kind === 'dict' ? 0 : sequence.bytes.length;
}

/** These tell their cost from the bounds, or have a table that would weigh too much in a sample. */
const NOT_SAMPLED: readonly FormatName[] = ['constant', 'plain', 'bitpack', 'for', 'dict', 'fsst'];

/** A sample's cost may be off by this factor. */
const SAMPLING_ERROR = 1.1;

/** Only a format that may beat the best so far on a sample is tried on all the values. */
function cheapest(
  sequence: Sequence,
  kinds: readonly FormatName[],
  { previous, budget: limit = Infinity }: ChoiceOptions = {},
): EncodingProposal | undefined {
  let best: EncodingProposal | undefined;
  for (const kind of kinds) {
    const budget = best?.cost ?? limit;
    if (budget <= 0) break;
    if (budget < Infinity && !NOT_SAMPLED.includes(kind) && !isPromising(sequence, kind, budget)) continue;
    const proposal = propose(sequence, bare(kind), { previous, budget });
    if (proposal && proposal.cost < budget) best = proposal;
  }
  return best;
}

function isPromising(sequence: Sequence, kind: FormatName, cost: number): boolean {
  const sample = sampleOf(sequence);
  const budget = (SAMPLING_ERROR * cost * sample.count) / sequence.count;
  return sample === sequence || (propose(sample, bare(kind), { budget })?.cost ?? Infinity) < budget;
}

/**
 * What may be spent to keep a column's format. Each combination of formats in a row group costs a compiled variant
 * of every scan, which takes longer than reading these few more bits ever will.
 */
export const slackBits = (rows: number): number => Math.max(1.25 * rows, 8 * 512);

/**
 * Picks the cheapest format for a segment, or that of the column's `previous` segment if it costs little more. The text
 * of packed numbers has no words: FSST would save little on it, and take longer than all the rest of a scan.
 */
export function choose(sequence: Sequence, previous: Encoded | undefined, hasWords = true): EncodingProposal {
  const kinds =
    sequence.kind === 'texts' ? textFormats(sequence, previous, hasWords) : numberFormats(sequence, previous);
  const slack = slackBits(sequence.count);
  const prevailing =
    previous && kinds.some((kind) => kind === previous.kind)
      ? propose(sequence, formatOf(previous), { previous })
      : undefined;
  const budget = (prevailing?.cost ?? Infinity) - slack;
  return expected(cheapest(sequence, kinds, { previous, budget }) ?? prevailing, 'format');
}

/** Looking for a dictionary costs more than most encoders do, so a column that has done without one needs a reason. */
function numberFormats(numbers: Sequence, previous: Encoded | undefined): readonly FormatName[] {
  const isVain = previous && previous.kind !== 'dict' && sampleOf(numbers) !== numbers && hardlyRepeats(numbers);
  return isVain ? FORMAT_NAMES.filter((kind) => kind !== 'dict') : FORMAT_NAMES;
}

/** Any text up to this many rows is worth a dictionary, unless the column has done without one. */
export const SMALL_SEGMENT_ROWS = 4096;

/**
 * A dictionary for text is not chosen by size. A query can work on a column's codes only if nearly every segment has
 * one, so one is made wherever values repeat, and kept up for as long as it stays within reason.
 */
function textFormats(texts: Texts, previous: Encoded | undefined, hasWords: boolean): FormatName[] {
  if (texts.symbols) return ['fsst'];
  if (texts.coding?.shared) return ['dict'];
  let limit = texts.count / 2;
  if (previous?.kind === 'dict') limit = (3 / 4) * GROUP_ROWS;
  else if (!previous && texts.count <= SMALL_SEGMENT_ROWS) limit = texts.count;
  else if (previous && hardlyRepeats(texts)) limit = 0;
  return findCoding(texts, limit) ? ['dict'] : hasWords ? ['plain', 'fsst'] : ['plain'];
}

/** Even if each value occurred only twice, about one in 128 of a sample would be a repeat. */
function hardlyRepeats(sequence: Sequence): boolean {
  if (sequence.coding) return false;
  const sample = sampleOf(sequence);
  return findDistinct(sample, (1 - 1 / 128) * sample.count) === undefined;
}
