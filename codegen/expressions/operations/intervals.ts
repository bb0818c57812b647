import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { ELAPSED } from '../../../ir/functions/times/arithmetic.ts';
import {
  INTERVAL_DAYS,
  INTERVAL_EPOCH,
  INTERVAL_MONTHS,
  INTERVAL_TIME,
  QUARTER_OF_MONTHS,
} from '../../../ir/functions/times/parts.ts';
import { SPAN } from '../../../ir/types/definitions/interval.ts';
import { DAYS_PER_MONTH, YEAR_EXCESS } from '../../../ir/types/time/interval.ts';
import { MICROS_PER_DAY } from '../../../ir/types.ts';
import { fieldsOf } from '../../values/interval.ts';
import { asI32, asInt } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

const elapsed: NativeEmitter = ({ code }, [native]) => {
  const micros = asInt(native).to(64);
  const days = code.let('days', micros.div(MICROS_PER_DAY));
  return new Wide(days, micros.add(days.shr(63)));
};

const timeOf: NativeEmitter = ({ code }, [interval]) => {
  const { span, months, days } = fieldsOf(interval);
  const whole = code.let('days', months.mul(DAYS_PER_MONTH).add(days));
  return Wide.from(span).sub(Wide.product(code, whole, span.of(MICROS_PER_DAY)));
};

const epoch: NativeEmitter = ({ code }, [interval]) => {
  const { span, months } = fieldsOf(interval);
  const excess = Wide.product(code, code.let('years', months.div(12)), span.of(YEAR_EXCESS));
  return Wide.from(span).add(code, excess);
};

const EMITTERS = new Map<Operation, NativeEmitter>([
  [ELAPSED, elapsed],
  [SPAN, (_, [interval]) => fieldsOf(interval).span],
  [INTERVAL_MONTHS, (_, [interval]) => fieldsOf(interval).months],
  [INTERVAL_DAYS, (_, [interval]) => fieldsOf(interval).days],
  [INTERVAL_TIME, timeOf],
  [INTERVAL_EPOCH, epoch],
  [QUARTER_OF_MONTHS, (_, [months]) => asI32(months).rem(12).div(3).add(asI32(months).shr(31).or(1))],
]);

/** Makes the interval between two timestamps, and takes intervals apart. */
export const intervalEmitter = ({ operation }: Call): CallEmitter | undefined => skippingNulls(EMITTERS.get(operation));
