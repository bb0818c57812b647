import { BYTE_FORMATS } from './bytes.ts';
import { realToDecimal } from './decimals.ts';
import { NUMBER_WRITERS } from './number-template.ts';
import { PRINTING_FUNCTIONS } from './printf.ts';
import { QUOTING_FUNCTIONS } from './quoting.ts';
import { UUID_FUNCTIONS } from './uuids.ts';
import { fillTemplate } from './varying-template.ts';

export const FORMAT_SET = [
  ...PRINTING_FUNCTIONS,
  ...NUMBER_WRITERS,
  ...QUOTING_FUNCTIONS,
  ...BYTE_FORMATS,
  ...UUID_FUNCTIONS,
  realToDecimal,
  fillTemplate,
];
