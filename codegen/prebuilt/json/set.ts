import { CHILDREN } from './children.ts';
import { EXTRACTION } from './extraction.ts';
import { jsonbKey } from './keys.ts';
import { SPELLING } from './spelling.ts';
import { VALIDATION } from './validation.ts';

export const JSON_SET = [...VALIDATION, ...EXTRACTION, ...CHILDREN, ...SPELLING, jsonbKey];
