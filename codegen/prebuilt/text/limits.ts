import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import type { Text } from '../../values/native.ts';
import { countCharacters } from '../../values/text-routines.ts';
import type { Site } from '../site.ts';

/** Declines a text of more characters than a limit. Only one of more bytes than that is counted. */
export function declineIfLong(site: Site, { address, length }: Text, limit = MAX_BUILT_LENGTH): void {
  site.code.when(length.gtU(limit), () => site.decline(site.call(countCharacters, address, length).gtU(limit)));
}
