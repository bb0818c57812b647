import { LOOP_STEPS } from './loops.ts';
import { ORDERING } from './ordering.ts';
import { TEXT_LISTS } from './texts.ts';

export const LIST_SET = [...LOOP_STEPS, ...ORDERING, ...TEXT_LISTS];
