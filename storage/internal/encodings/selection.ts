/** Rows of one sequence that never descend: `first + picks[i]`, or `first + i` if there are no picks. */
export interface Selection {
  readonly first: number;
  readonly count: number;
  readonly picks: Int32Array | undefined;
}

/** Consecutive rows. */
export const rowRange = (first: number, count: number): Selection => ({ first, count, picks: undefined });

/** The first `count` of the listed rows, which are counted from `first`. */
export const pickedRows = (picks: Int32Array, count = picks.length, first = 0): Selection => ({ first, count, picks });

/** The number of the `i`th selected row. */
export const rowAt = ({ first, picks }: Selection, i: number): number => first + (picks === undefined ? i : picks[i]);

/** Fills an array with 0, 1, 2 and so on. */
export function counting(places: Int32Array): Int32Array {
  for (let i = 0; i < places.length; i++) places[i] = i;
  return places;
}
