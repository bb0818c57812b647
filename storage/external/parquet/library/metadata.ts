import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import { viewOf } from '../../interchange/source.ts';
import { joined } from '../../interchange/streams.ts';

export type { SchemaElement, SchemaTree } from 'hyparquet';

/** All that a footer says, as objects. */
function metadataOf(footer: Uint8Array): FileMetaData {
  const trailer = Uint8Array.from('\0\0\0\0PAR1', (character) => character.charCodeAt(0));
  viewOf(trailer).setUint32(0, footer.length, true);
  return parquetMetadata(joined([footer, trailer]), { geoparquet: false });
}

/** In Thrift: the second field after this one is a list; a list of no structs; the end of a struct. */
const [LIST_FIELD, NO_STRUCTS, STOP] = [0x29, 0x0c, 0];

/** The tree of an encoded list of elements. It is read as the footer of a file without row groups. */
export function schemaTreeOf(elements: Uint8Array): SchemaTree {
  const footer = joined([Uint8Array.of(LIST_FIELD), elements, Uint8Array.of(LIST_FIELD, NO_STRUCTS, STOP)]);
  return parquetSchema(metadataOf(footer));
}
