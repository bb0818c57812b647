import { READING_FUNCTIONS } from './from-text.ts';
import { NUMERAL_FUNCTIONS } from './numerals.ts';
import { TEMPLATE_READERS } from './read-template.ts';
import { WRITING_FUNCTIONS } from './to-text.ts';
import { TEMPLATE_WRITERS } from './write-template.ts';

export const CONVERSION_SET = [
  ...WRITING_FUNCTIONS,
  ...NUMERAL_FUNCTIONS,
  ...READING_FUNCTIONS,
  ...TEMPLATE_WRITERS,
  ...TEMPLATE_READERS,
];
