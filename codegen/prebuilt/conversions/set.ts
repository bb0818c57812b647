import { BLOB_CASTS } from './blobs.ts';
import { READING_FUNCTIONS } from './from-text.ts';
import { INTERVAL_CASTS } from './intervals.ts';
import { NUMERAL_FUNCTIONS } from './numerals.ts';
import { TEMPLATE_READERS } from './read-template.ts';
import { WRITING_FUNCTIONS } from './to-text.ts';
import { TEMPLATE_WRITERS } from './write-template.ts';

export const CONVERSION_SET = [
  ...WRITING_FUNCTIONS,
  ...NUMERAL_FUNCTIONS,
  ...READING_FUNCTIONS,
  ...INTERVAL_CASTS,
  ...BLOB_CASTS,
  ...TEMPLATE_WRITERS,
  ...TEMPLATE_READERS,
];
