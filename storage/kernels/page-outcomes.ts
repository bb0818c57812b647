/** What a kernel for pages returns for bytes that end too early, or make no sense. */
export const DAMAGED = -1;

/** Bits of what a widening kernel returns. */
export const [OVERFLOWED, ROUNDED] = [1, 2];
