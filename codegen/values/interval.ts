import type { I64 } from '../wasm/int.ts';
import { asExact, type Native } from './native.ts';
import { Wide } from './wide.ts';

export interface IntervalFields {
  /** The whole length in microseconds. */
  readonly span: I64;
  readonly months: I64;
  readonly days: I64;
}

/** An interval is the sum `span << 64` + `months << 32` + `days`, so a negative field has borrowed from the next. */
export function fieldsOf(native: Native): IntervalFields {
  const { low, high } = Wide.from(asExact(native));
  const days = low.shl(32).shr(32);
  return { span: high.add(low.shrU(63)), months: low.sub(days).shr(32), days };
}
