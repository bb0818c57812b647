import type { Preparation } from '../prebuilt/function.ts';
import { alphabetOf, byteSetsOf } from './alphabet.ts';
import { ACTION, CACHE, CONSUME, DIRECT_POINTS, FORK, HEADER, type HeaderField, MOVE, STATE } from './layout.ts';
import { leadingBytesOf } from './leading-bytes.ts';
import { literalsOf } from './literals.ts';
import { nfaOf } from './nfa.ts';
import { type Assertion, NeedsBacktracking, type RegexTree } from './parse.ts';
import { reversed } from './reverse.ts';

/**
 * A pattern as the matcher reads it: an NFA, and the tables of its alphabet. The matcher builds a DFA from it as far
 * as the texts lead, in a cache of fixed size that belongs to one thread.
 */
export interface RegexProgram extends Preparation {
  readonly constants: Uint8Array;
  readonly scratchBytes: number;
  /** Texts that each match contains. */
  readonly required: readonly string[];
}

export interface RegexUse {
  /** Up to 15 groups, of which 0 is the whole match. Without this, the program only tells whether there is a match. */
  readonly captured?: readonly number[];
  /** All matches are wanted, and not just the first. */
  readonly isGlobal?: boolean;
  /** The pattern differs from row to row. Its cache is then smaller, so that a thread can keep thousands. */
  readonly isOneOfMany?: boolean;
}

const MAX_CAPTURED = 15;
const MAX_IMAGE_BYTES = 2 ** 25;
const [MIN_DFA_BYTES, MAX_DFA_BYTES] = [2 ** 16, 2 ** 21];

/** A longer needle rules out hardly more, and could make the search for it quadratic. */
const MAX_NEEDLE_BYTES = 32;

const aligned = (bytes: number): number => (bytes + 15) & -16;

export function programOf(written: RegexTree, { captured, isGlobal = false, isOneOfMany }: RegexUse): RegexProgram {
  if (captured && captured.length > MAX_CAPTURED) throw new NeedsBacktracking();
  const forwards = literalsOf(written);
  const mirrored = captured || forwards.isAnchored ? written : reversed(written);
  // To tell whether a text ends with a match, it is read from its end. There is then one attempt, and the DFA stays small.
  const tree = literalsOf(mirrored).isAnchored ? mirrored : written;
  const { required } = forwards;
  const alphabet = alphabetOf(tree.sets);
  const { starts, classOfRange, classes } = alphabet;
  const {
    isAnchored,
    required: [leading],
  } = literalsOf(tree);

  const parts = new Map<number, ArrayBufferView>();
  let size = 4 * HEADER.length;
  const place = (part: ArrayBufferView): number => {
    const offset = size;
    size = aligned(size + part.byteLength);
    if (size > MAX_IMAGE_BYTES) throw new NeedsBacktracking();
    parts.set(offset, part);
    return offset;
  };

  const direct = new Uint16Array(DIRECT_POINTS);
  for (let range = 0; starts[range] < DIRECT_POINTS; range++)
    direct.fill(classOfRange[range], starts[range], starts[range + 1]);
  place(direct);

  const memberships = classes.map((sets) => (set: number) => sets.has(set));
  const signatures = memberships.map((has) => tree.setsBehind.map(has).join());
  const contexts = [...new Set(signatures)];
  let looksAhead = false;
  const tables = new Map<Assertion | number | undefined, number>();
  const table = (key: Assertion | number | undefined, cells: () => boolean[]): number => {
    const offset = tables.get(key) ?? place(Uint8Array.from(cells(), Number));
    tables.set(key, offset);
    return offset;
  };
  const { instructions, attempt } = nfaOf(tree.root, isAnchored, captured ?? [], {
    ofSet: (set) => table(set, () => memberships.map((has, at) => (set === undefined ? at > 0 : has(set)))),
    ofAssertion: (assertion) =>
      table(assertion, () =>
        contexts.flatMap((context) => {
          const before = memberships[signatures.indexOf(context)];
          const row = memberships.map((after) => assertion.holds(before, after));
          looksAhead ||= row.includes(!row[0]);
          return row;
        }),
      ),
  });

  // The automaton itself is quickest to reject a text that lacks the start of an anchored pattern.
  const longest = isAnchored && leading ? '' : required.reduce((a, b) => (b.length > a.length ? b : a));
  const needle = new TextEncoder().encode(longest).subarray(0, MAX_NEEDLE_BYTES);
  const needleLeads = !isAnchored && longest !== '' && longest === required[0];
  const leadingBytes = isAnchored || needleLeads ? undefined : leadingBytesOf(instructions, attempt, tree.sets);

  const countOf = (wanted: number) => 1 + instructions.filter(([operation]) => operation === wanted).length;
  const threads = countOf(CONSUME);
  const slotBytes = captured ? aligned(8 * (captured.length + 1)) : 0;
  const stateBytes = STATE.transitions + 4 * classes.length;
  const stepBytes = stateBytes + ACTION.moves + (4 + MOVE.size) * threads + 32;
  const dfaBytes = isOneOfMany ? 2 * threads * stepBytes : MIN_DFA_BYTES + 16 * threads * stateBytes;
  let cacheBytes = aligned(CACHE.startStates + 4 * contexts.length);
  const reserve = (bytes: number): number => {
    cacheBytes += aligned(bytes);
    return cacheBytes - aligned(bytes);
  };

  const header: Record<HeaderField, number> = {
    classCount: classes.length,
    slotBytes,
    looksAhead: Number(looksAhead),
    isGlobal: Number(isGlobal),
    isReversed: Number(tree !== written),
    capturedCount: captured?.length ?? 0,
    rangeCount: starts.length,
    needleLength: needle.length,
    needleLeads: Number(needleLeads),
    needle: place(needle),
    leadingBytes: leadingBytes ? place(leadingBytes) : 0,
    instructions: place(new Int32Array(instructions.flatMap(([operation, next, a, b = 0]) => [operation, next, a, b]))),
    rangeStarts: place(starts),
    classOfRange: place(classOfRange),
    contextOfClass: place(new Uint16Array(signatures.map((signature) => contexts.indexOf(signature)))),
    byteSets: place(byteSetsOf(alphabet)),
    visits: reserve(8 * instructions.length),
    stack: reserve(2 * 16 * countOf(FORK)),
    threads: reserve(4 * threads),
    slots: reserve(slotBytes * threads),
    otherSlots: reserve(slotBytes * threads),
    states: reserve(Math.min(MAX_DFA_BYTES, dfaBytes)),
    statesLimit: reserve(3 * stepBytes),
  };
  parts.set(0, new Int32Array(HEADER.map((field) => header[field])));

  const image = new Uint8Array(size);
  for (const [offset, { buffer, byteLength }] of parts) image.set(new Uint8Array(buffer, 0, byteLength), offset);
  return { constants: image, scratchBytes: cacheBytes, required };
}
