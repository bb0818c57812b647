import { WRITE_IN_ZONE } from '../../../ir/functions/times/session-zones.ts';
import { FROM_LOCAL, TO_LOCAL } from '../../../ir/functions/times/zones.ts';
import { DAY, SECOND } from '../../../ir/types/time/clock.ts';
import { TRANSITION } from '../../../ir/types/time/transitions.ts';
import { writeTimestamp } from '../../kernels/writing/datetimes.ts';
import { Wide } from '../../values/wide.ts';
import { type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
import { spelled } from '../conversions/to-text.ts';
import { writeHours } from '../conversions/write-interval.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { checkedInstant } from './parts.ts';

/** The constants are the zone's transitions in about a year, so there are seldom more than three. */
function offsetAt({ code, constants }: Site, instant: I64): I64 {
  const [at, time] = [code.variable('transition', constants), code.let('time', instant)];
  code.while('each_transition', memory.i64(at, TRANSITION.until).value.le(time), () => at.set(at.add(TRANSITION.size)));
  return code.let('offset', memory.i64(at, TRANSITION.offset).value);
}

const toLocal = implement(TO_LOCAL, (site, [, instant]) => checkedInstant(site, instant.add(offsetAt(site, instant))));

/** Of two readings of a repeated or skipped time, the later counts. */
const fromLocal = implement(FROM_LOCAL, (site, [, local]) => {
  const [before, after] = [-DAY, DAY].map((distance) => offsetAt(site, local.add(distance)));
  return checkedInstant(site, local.sub(select(offsetAt(site, local.sub(after)).eq(after), after, before)));
});

const writeInZone = implement(WRITE_IN_ZONE, (site, [, instant]) => {
  const offset = offsetAt(site, instant);
  const local = checkedInstant(site, instant.add(offset));
  return spelled(site, (out) => {
    writeTimestamp(out, local, i32(0));
    out.byte(select(offset.lt(0), i32(byteOf('-')), i32(byteOf('+'))));
    writeHours(out, new Wide(offset.abs(), i64(0)));
    // Minutes and seconds are shown only if there are any.
    for (const unit of [60, 3600])
      out.skip(
        offset
          .rem(unit * SECOND)
          .not()
          .mul(-3),
      );
  });
});

export const ZONE_FUNCTIONS = [toLocal, fromLocal, writeInZone];
