import { expected } from '../../ir/errors.ts';
import { type Encoded, GROUP_ROWS } from './encoded.ts';
import type { Kind, Proposal, Recipe } from './encoding.ts';
import { encodingOf, formatOf, KINDS } from './registry.ts';
import { findDistinct } from './repeats.ts';
import type { Sequence, Texts } from './sequence.ts';

/** The modules that reach any one value in constant time. */
const SIMPLE_KINDS: readonly Kind[] = ['constant', 'plain', 'bitpack', 'for'];

/** How the values would be held by a recipe, if they can be. */
export function propose(
  sequence: Sequence,
  recipe: Recipe,
  previous?: Encoded,
  budget = Infinity,
): Proposal | undefined {
  if (sequence.kind === 'doubles' && sequence.fragile && recipe.kind !== 'plain') return undefined;
  return encodingOf(recipe.kind).propose(sequence, recipe, { budget, previous, proposePart });
}

function proposePart(sequence: Sequence, recipe: Recipe | undefined, kinds = SIMPLE_KINDS): Proposal | undefined {
  if (!recipe) return cheapest(sequence, kinds);
  return recipe.kind === 'dict' ? undefined : propose(sequence, recipe);
}

function cheapest(sequence: Sequence, kinds: readonly Kind[], previous?: Encoded): Proposal | undefined {
  let best: Proposal | undefined;
  for (const kind of kinds) {
    const proposal = propose(sequence, { kind }, previous, best?.cost);
    if (proposal && proposal.cost < (best?.cost ?? Infinity)) best = proposal;
    if (best?.cost === 0) break;
  }
  return best;
}

/**
 * What may be spent to keep a column's format. Each combination of formats in a row group costs a compiled variant
 * of every scan, which takes longer than reading these few more bits ever will.
 */
const slackBits = (rows: number): number => Math.max(1.25 * rows, 8 * 512);

/** Picks the cheapest format for a segment, or that of the column's `previous` segment if it costs little more. */
export function choose(sequence: Sequence, previous: Encoded | undefined): Proposal {
  if (sequence.kind === 'texts') return chooseForText(sequence, previous);
  const best = expected(cheapest(sequence, KINDS, previous), 'format');
  return prevailing(sequence, previous, best) ?? best;
}

function prevailing(sequence: Sequence, previous: Encoded | undefined, best: Proposal): Proposal | undefined {
  if (!previous) return undefined;
  const proposal = propose(sequence, formatOf(previous), previous);
  return proposal && proposal.cost <= best.cost + slackBits(sequence.count) ? proposal : undefined;
}

/** Any text up to this many rows is worth a dictionary, unless the column is plain already. */
const SMALL_SEGMENT_ROWS = 4096;

/**
 * Text is not chosen by size. A query can work on a column's codes only if every segment has a dictionary, so one
 * is made wherever values repeat, and kept up for as long as it stays within reason.
 */
function chooseForText(texts: Texts, previous: Encoded | undefined): Proposal {
  let limit = texts.count / 2;
  if (previous?.kind === 'dict') limit = (3 / 4) * GROUP_ROWS;
  else if (!previous && texts.count <= SMALL_SEGMENT_ROWS) limit = texts.count;
  const kind = findDistinct(texts, limit) ? 'dict' : 'plain';
  const best = expected(propose(texts, { kind }, previous), 'format');
  return (kind === 'dict' && previous?.kind === 'dict' && prevailing(texts, previous, best)) || best;
}
