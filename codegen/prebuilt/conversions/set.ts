import { readBlob, writeBlob } from './blobs.ts';
import { READING_FUNCTIONS } from './from-text.ts';
import { NUMERAL_FUNCTIONS } from './numerals.ts';
import { readInterval } from './read-interval.ts';
import { WRITING_FUNCTIONS } from './to-text.ts';
import { writeInterval } from './write-interval.ts';

export const READER_SET = [...NUMERAL_FUNCTIONS, ...READING_FUNCTIONS, readInterval, readBlob];
export const WRITER_SET = [...WRITING_FUNCTIONS, writeInterval, writeBlob];
