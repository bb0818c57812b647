import { TEXT_READERS, TEXT_WRITERS } from '../../../ir/functions/typing/text-casts.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import { Text } from '../../values/native.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf } from '../characters.ts';
import { implement } from '../definition.ts';
import { blobOfHex } from '../formats/bytes.ts';
import { blobOfText } from '../text/byte-codes.ts';
import { hexOfBlob } from '../text/codes.ts';

const PREFIX = '\\x';

/** Escapes are left to the text form. */
const readBlob = implement(TEXT_READERS.blob, (site, [text]) => {
  const { code } = site;
  const isHex = text.length.geU(PREFIX.length).and(memory.u16(text.address).value.eq(wordOf(PREFIX).to(32)));
  code.when(isHex, () =>
    site.return(blobOfHex(site, new Text(text.address.add(PREFIX.length), text.length.sub(PREFIX.length)))),
  );
  code.for('byte', text.address, text.end, 1, (at) => site.decline(memory.u8(at).value.eq(byteOf(PREFIX))));
  return blobOfText(site, text);
});

export const BLOB_CASTS = [implement(TEXT_WRITERS.blob, (site, [blob]) => hexOfBlob(site, blob, PREFIX)), readBlob];
