import { bare, type Format } from '../../../ir/format.ts';
import type { Encoded } from '../../../ir/formats/encoded.ts';
import { propose } from './choose.ts';
import type { EncodingProposal } from './encoding.ts';
import type { Sequence } from './sequence.ts';

const PACKED: Format = { kind: 'for', parts: [bare('bitpack')] };

/** A query keeps the text of a segment's own dictionary in memory. This many entries take about what a segment does. */
const MAX_TEXT_ENTRIES = 64;

/** The format of the shape that the values have arrived in. */
function formatFor(sequence: Sequence): Format {
  const { kind, runs, coding } = sequence;
  if (coding && (coding.shared || (kind === 'texts' && coding.entries.count <= MAX_TEXT_ENTRIES)))
    return { kind: 'dict', parts: [bare(coding.codes.runs ? 'rle' : 'bitpack')] };
  if (kind === 'texts') return bare(sequence.symbols ? 'fsst' : 'plain');
  return runs ? bare('rle') : kind === 'integers' ? PACKED : bare('plain');
}

/**
 * How rows that will be read once or twice are held, unless that format declines them. A search for the best format
 * would take several times as long as writing and reading them, so runs, codes and symbols stay, and offsets lose their spare bits.
 */
export function scratchProposal(sequence: Sequence, previous: Encoded | undefined): EncodingProposal | undefined {
  return propose(sequence, formatFor(sequence), { previous, rebasing: true });
}
