import { headOf } from '../../../storage/external/interchange/source.ts';
import type { Reply } from './http-client.ts';

// S3 answers in a flat XML with neither attributes nor CDATA where it matters, and a worker has no DOMParser.

/** Several times what a page of a listing takes. */
const MAX_DOCUMENT_BYTES = 1 << 24;

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const documentIn = async ({ body }: Reply): Promise<string> =>
  new TextDecoder().decode(await headOf(body, MAX_DOCUMENT_BYTES));

/** What each element of a name holds, as XML. */
export const elementsIn = (xml: string, name: string): string[] =>
  xml
    .split(`<${name}>`)
    .slice(1)
    .map((rest) => rest.split(`</${name}>`, 1)[0]);

/** The text of the first element of a name. */
export const textIn = (xml: string, name: string): string | undefined =>
  elementsIn(xml, name)
    .at(0)
    ?.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, entity, code) =>
      entity ? ENTITIES[entity] : String.fromCodePoint(Number(`0${code}`)),
    );

export const escapedXml = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
