import { CALENDAR_FUNCTIONS } from './calendar.ts';
import { INTERVAL_FUNCTIONS } from './intervals.ts';
import { ZONE_FUNCTIONS } from './zones.ts';

export const TIME_SET = [...INTERVAL_FUNCTIONS, ...CALENDAR_FUNCTIONS, ...ZONE_FUNCTIONS];
