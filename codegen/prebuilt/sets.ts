import type { PrebuiltSet } from '../../ir/prebuilt/binaries.ts';
import { READER_SET, WRITER_SET } from './conversions/set.ts';
import type { Implementation } from './definition.ts';
import { DIGEST_SET } from './digests/set.ts';
import { FORMAT_SET } from './formats/set.ts';
import { JSON_SET } from './json/set.ts';
import { LIST_SET } from './lists/set.ts';
import { REGEX_SET } from './regex/set.ts';
import { TEMPLATE_SET } from './templates/set.ts';
import { TEXT_SET } from './text/set.ts';
import { TIME_SET } from './times/set.ts';

/** The code of all prebuilt functions. Only the checked build runs it with a query, so the browser's build leaves it out. */
export const PREBUILT_SETS: Partial<Record<PrebuiltSet, readonly Implementation[]>> = {
  digests: DIGEST_SET,
  formats: FORMAT_SET,
  json: JSON_SET,
  lists: LIST_SET,
  readers: READER_SET,
  regex: REGEX_SET,
  templates: TEMPLATE_SET,
  text: TEXT_SET,
  times: TIME_SET,
  writers: WRITER_SET,
};
