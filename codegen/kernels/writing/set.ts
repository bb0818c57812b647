import { COMPARING_KERNELS } from './comparing.ts';
import { DATETIME_KERNELS } from './datetimes.ts';
import { spellBooleans, spellDecimals, spellIntegers } from './digits.ts';
import { FLOAT_KERNELS } from './floats.ts';
import { LINE_KERNELS } from './lines.ts';
import { PAGE_KERNELS } from './pages.ts';
import { quoteFields, quoteStrings } from './quoting.ts';
import { STAGING_KERNELS } from './staging.ts';
import { reverseBytes, spellUuids } from './wide.ts';

/** The kernels that turn columns into lines of text and pages of Parquet. */
export const WRITING_SET = [
  ...STAGING_KERNELS,
  ...COMPARING_KERNELS,
  spellIntegers,
  spellBooleans,
  spellDecimals,
  spellUuids,
  ...FLOAT_KERNELS,
  ...DATETIME_KERNELS,
  quoteFields,
  quoteStrings,
  ...LINE_KERNELS,
  reverseBytes,
  ...PAGE_KERNELS,
];
