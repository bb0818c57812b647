// The encoder weighs size against speed in one currency, bits. The times are measured by
// `npm run bench -- compression penalties`, which prints them beside those on record.

/**
 * The bits that a format must save to make up for a nanosecond of scanning. It is 1.5 GB/s, a disk's pace: a slower
 * format is worth it where reading the bytes that it saves would take longer than decoding it does.
 */
const BITS_PER_NANOSECOND = 12;

/** What it costs a scan to pass the end of a run, or an exception: a branch that is hard to predict. */
export const ENTRY_NANOS = 4.8;

/** What each further class of `freq` costs a scan, for each row that it or a later class holds: one more merge. */
export const CLASS_NANOS = 0.1;

/** A scan's time as bits. */
export const penaltyOf = (nanos: number): number => BITS_PER_NANOSECOND * nanos;
