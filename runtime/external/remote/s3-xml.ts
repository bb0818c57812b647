import { headOf } from '../../../storage/external/files/chunks.ts';
import { unescapedXml } from '../../../storage/external/interchange/xml.ts';
import type { Reply } from './http-client.ts';

// S3 answers in a flat XML with neither attributes nor CDATA where it matters, and a worker has no DOMParser.

/** Several times what a page of a listing takes. */
const MAX_DOCUMENT_BYTES = 1 << 24;

export const documentIn = async ({ body }: Reply): Promise<string> =>
  new TextDecoder().decode(await headOf(body, MAX_DOCUMENT_BYTES));

/** What each element of a name holds, as XML. */
export const elementsIn = (xml: string, name: string): string[] =>
  xml
    .split(`<${name}>`)
    .slice(1)
    .map((rest) => rest.split(`</${name}>`, 1)[0]);

/** The text of the first element of a name. */
export const textIn = (xml: string, name: string): string | undefined => elementsIn(xml, name).map(unescapedXml).at(0);
