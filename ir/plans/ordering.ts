import { compareData, type Scalar } from '../scalar.ts';
import type { Ordering } from './plan.ts';

/** Negative if `a` sorts before `b`, and positive if after. */
export function compareInOrder(a: Scalar, b: Scalar, { descending, nullsFirst }: Ordering): number {
  if (a === null || b === null) return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1);
  return descending ? compareData(b, a) : compareData(a, b);
}
