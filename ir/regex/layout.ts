// The bytes that `program.ts` writes and `codegen/prebuilt/regex` reads.

// The operations of an NFA. Each instruction takes four words: the operation, the next instruction, `a` and `b`.

/** Takes a character whose class has a 1 in the table at `a`, which is that of set `b`. */
export const CONSUME = 0;
/** Goes on if the table at `a` has a 1 in the row of the context and the column of the class ahead. */
export const ASSERT = 1;
/** Goes on, and with less priority also at `a`. */
export const FORK = 2;
/** Clears the slots whose bits are in `b`, and sets those in `a` to the position. */
export const MARK = 3;
/** Begins a round that must not be empty. */
export const ENTER = 4;
/** Goes on if a character was taken since the last ENTER. */
export const LEAVE = 5;
export const MATCH = 6;

/** The words at the start of a program. */
export const HEADER = [
  'classCount',
  /** Of one thread's slots: a multiple of 16, or 0 if only the presence of a match matters. */
  'slotBytes',
  'looksAhead',
  'isGlobal',
  /** The NFA takes the text from its last character to its first. */
  'isReversed',
  'capturedCount',
  'rangeCount',
  'needleLength',
  'needleLeads',
  // Offsets in the program.
  'needle',
  /** 0 if the program has no such tables. */
  'leadingBytes',
  'instructions',
  'rangeStarts',
  'classOfRange',
  /** A context is all that assertions can tell about the character behind. */
  'contextOfClass',
  'byteSets',
  // Offsets in the cache, in this order. All before `stack` is cleared whenever the DFA is given up.
  'visits',
  'stack',
  'threads',
  'slots',
  'otherSlots',
  'states',
  /** From here on, one more transition might not fit. */
  'statesLimit',
] as const;

export type HeaderField = (typeof HEADER)[number];

/** So many bytes at the start of a match are looked for at once. */
export const LEADING_BYTES = 4;

/** After the header come the classes of so many code points, in 16 bits each. The others are searched for. */
export const DIRECT_POINTS = 0x800;

/**
 * The offsets in a cache that are the same for all programs. Before them lie the slots of the latest match: addresses,
 * or -1 for a group that took no part. A cache whose `free` is 0 is taken to be empty.
 */
export const CACHE = { free: 128, visit: 132, buckets: 144, startStates: 144 + 4096 };

/** A state of the DFA is followed by a transition for each class, and then by its threads. */
export const STATE = { link: 0, context: 4, threadCount: 8, loopingBytes: 12, transitions: 44 };

/** A transition that does more than change the state. It is followed by a move for each of the state's threads. */
export const ACTION = { state: 0, loops: 4, matches: 8, matchMove: 12, moveCount: 24, moves: 28 };

/** How a thread gets its slots: from those of which thread, and which of them are set and cleared. */
export const MOVE = { parent: 0, set: 4, clear: 8, size: 12 };
