import { READ_OPTIONS } from '../../frontend/sql/files/read-options.ts';
import { invalidArgument } from '../../ir/errors.ts';
import type { ReadFormat, ReadOptions } from '../../ir/files.ts';

type Option = keyof ReadOptions;

const TEXT: readonly Option[] = [
  'detects',
  'encoding',
  'ignoreErrors',
  'dateFormat',
  'timestampFormat',
  'columns',
  'types',
  'candidateTypes',
  'allText',
];

const DELIMITED: readonly Option[] = [
  ...TEXT,
  'delimiter',
  'quote',
  'escape',
  'comment',
  'strict',
  'header',
  'skip',
  'names',
  'normalizeNames',
  'nullTexts',
  'quotedNulls',
  'forceNull',
  'forceNotNull',
  'nullPadding',
  'keepEmptyRows',
  'decimalSeparator',
  'thousands',
];

/** The options that each format takes besides its own name. */
const TAKEN: Readonly<Record<ReadFormat, readonly Option[]>> = {
  csv: DELIMITED,
  text: DELIMITED,
  // The last four mean nothing to JSON, but programs may rely on their being taken.
  json: [...TEXT, 'framing', 'records', 'nested', 'escape', 'nullPadding', 'keepEmptyRows', 'decimalSeparator'],
  xlsx: [
    'sheet',
    'range',
    'stopsAtEmpty',
    'header',
    'skip',
    'names',
    'normalizeNames',
    'keepEmptyRows',
    'types',
    'allText',
    'nullTexts',
    'dateFormat',
    'timestampFormat',
    'ignoreErrors',
  ],
  parquet: ['binaryAsText', 'rowNumbers', 'nested'],
  arrow: ['nested'],
};

/** Refuses an option that means nothing in a format, which may have been found only when the file was opened. */
export function checkOptions(options: ReadOptions, format: ReadFormat, file: string): void {
  const stray = (Object.keys(options) as Option[]).find((key) => key !== 'format' && !TAKEN[format].includes(key));
  if (!stray) return;
  const name = stray === 'framing' ? 'for the framing of JSON' : READ_OPTIONS[stray][1];
  throw invalidArgument(`${file} is ${format}, which takes no option ${name}`);
}
