import { BLOB_CASTS } from './blobs.ts';
import { READING_FUNCTIONS } from './from-text.ts';
import { INTERVAL_CASTS } from './intervals.ts';
import { NUMERAL_FUNCTIONS } from './numerals.ts';
import { WRITING_FUNCTIONS } from './to-text.ts';

const ALL = [...WRITING_FUNCTIONS, ...NUMERAL_FUNCTIONS, ...READING_FUNCTIONS, ...INTERVAL_CASTS, ...BLOB_CASTS];

export const CONVERSION_SET = ALL.filter(({ prebuilt }) => prebuilt.set === 'conversions');
export const RESULT_SET = ALL.filter(({ prebuilt }) => prebuilt.set === 'results');
