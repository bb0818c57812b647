import { stripAccents } from './accents.ts';
import { BYTE_FUNCTIONS } from './byte-codes.ts';
import { CODE_FUNCTIONS } from './codes.ts';
import { EDITING_FUNCTIONS } from './editing.ts';
import { INLINED_FUNCTIONS } from './inlined.ts';
import { JOINING_FUNCTIONS } from './joined-texts.ts';
import { CASE_FUNCTIONS } from './letter-case.ts';
import { LIKE_FUNCTIONS } from './like.ts';
import { MD5_FUNCTIONS } from './md5.ts';
import { SEARCHING_FUNCTIONS } from './searching.ts';
import { SLICING_FUNCTIONS } from './slicing.ts';

export const TEXT_SET = [
  ...INLINED_FUNCTIONS,
  ...CASE_FUNCTIONS,
  stripAccents,
  ...LIKE_FUNCTIONS,
  ...SEARCHING_FUNCTIONS,
  ...SLICING_FUNCTIONS,
  ...EDITING_FUNCTIONS,
  ...CODE_FUNCTIONS,
  ...BYTE_FUNCTIONS,
  ...MD5_FUNCTIONS,
  ...JOINING_FUNCTIONS,
];
