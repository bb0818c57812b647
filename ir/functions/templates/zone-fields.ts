import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { SUBTRACT } from '../../expressions/primitives/exact.ts';
import { oncePerValue } from '../../prebuilt/prepared-text.ts';
import { formatScalar } from '../../scalar.ts';
import { packInterval } from '../../types/time/interval.ts';
import { BIGINT, INTERVAL, VARCHAR } from '../../types.ts';
import { constantOf } from '../typing/constants.ts';
import type { SessionZone } from '../typing/session-zone.ts';
import { parsePercentFormat, type TemplateSplitter } from './date-template.ts';
import { QUOTED } from './quoted-text.ts';

/** An offset east of UTC, with its minutes and seconds only if it has any. */
function formatOffset(micros: bigint): string {
  const clock = formatScalar(INTERVAL, packInterval({ months: 0, days: 0, micros }));
  return (micros < 0n ? clock : `+${clock}`).replace(/(:00)+$/, '');
}

const IN_FORMAT = oncePerValue('zoned_format', (format: string, offset: bigint, zone: string) =>
  format.replace(/%./gs, (code) => (code === '%z' ? formatOffset(offset) : code === '%Z' ? zone : code)),
);

const IN_TEMPLATE = oncePerValue('zoned_template', (template: string, micros: bigint) => {
  const [hours, minutes] = formatOffset(micros).split(':');
  const spelled: Record<string, string> = {
    TZH: hours,
    TZM: minutes ?? '00',
    OF: minutes ? `${hours}:${minutes}` : hours,
  };
  return template.replace(new RegExp(`${QUOTED}|(TZH|TZM|OF|TZ)`, 'gis'), (text, field?: string) => {
    if (field?.toUpperCase() === 'TZ')
      throw new SinterError('UNSUPPORTED', 'outside UTC, the template field TZ is not supported; use OF');
    return field ? `"${spelled[field.toUpperCase()]}"` : text;
  });
});

/** A template in which the fields of the zone are spelt out, as they are at an instant. */
export function inZone(template: Expr, split: TemplateSplitter, instant: Expr, zone: SessionZone): Expr {
  const text = constantOf(template)?.value;
  if (typeof text === 'string' && !/%z|tz|of/i.test(text)) return template;
  const offset = call(SUBTRACT, BIGINT, zone.toLocal(instant), instant);
  return call(split === parsePercentFormat ? IN_FORMAT : IN_TEMPLATE, VARCHAR, template, offset, zone.name);
}
