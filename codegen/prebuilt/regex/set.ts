import { REGEX_LISTS } from './lists.ts';
import { REPLACING_FUNCTIONS } from './replace.ts';
import { COUNTING_FUNCTIONS, FIRST_MATCH_FUNCTIONS } from './searching.ts';

export const REGEX_SET = [...FIRST_MATCH_FUNCTIONS, ...REPLACING_FUNCTIONS, ...COUNTING_FUNCTIONS, ...REGEX_LISTS];
