import { isUtf8 } from '../utf8.ts';
import { CODE_KERNELS } from './codes.ts';
import { DELTA_KERNELS } from './deltas.ts';
import { NULL_KERNELS } from './nulls.ts';
import { NUMBER_KERNELS } from './numbers.ts';
import { PICK_KERNELS } from './picks.ts';
import { TEXT_KERNELS } from './texts.ts';

/** The kernels that read Parquet's pages. */
export const PAGE_SET = [
  ...CODE_KERNELS,
  ...NULL_KERNELS,
  ...NUMBER_KERNELS,
  ...DELTA_KERNELS,
  ...TEXT_KERNELS,
  ...PICK_KERNELS,
  isUtf8,
];
