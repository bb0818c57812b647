import { spellFormat } from '../../../../ir/format.ts';
import { parseFormat } from '../../../../ir/formats/parse.ts';
import { familyOf, type SqlType } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { MAX_NAME_BYTES } from '../../syntax/parser-input.ts';
import { unsupported } from '../../syntax/refusals.ts';
import type { Located } from '../../syntax/source-text.ts';

/** Checks the format after COMPRESSION, and spells it in the usual way. Absent if the encoder is to choose. */
export function bindCompression(
  name: string | undefined,
  type: SqlType,
  { text, catalog }: BindContext,
  column?: Located,
): string | undefined {
  if (name === undefined || /^(default|auto)$/i.test(name)) return undefined;
  const [whole = name, ...others] = name.length < MAX_NAME_BYTES ? [] : text.uncut(name, 'COMPRESSION', column ?? {});
  if (!column && others.some((other) => other !== whole))
    throw unsupported(`one ALTER with two formats whose first ${MAX_NAME_BYTES} characters are the same`);
  return spellFormat(parseFormat(whole, familyOf(type), catalog.formats()), 'widths');
}
