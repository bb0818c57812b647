import { damaged, placed } from '../files/faults.ts';

/** The error for whatever went wrong in some place. A DataView tells by a RangeError that it was read beyond its end. */
export function arrowDamage(place: string, error: unknown): Error {
  const cause = error instanceof RangeError ? new Error('something lies outside its buffer', { cause: error }) : error;
  return damaged(place, 'Arrow', placed(place, cause));
}
