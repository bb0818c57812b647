import { expect, test } from 'vitest';
import { decodeDocument, encodeDocument } from '../../../../storage/internal/file/documents.ts';
import { Heap } from '../../../../storage/internal/file/heap.ts';
import { Log } from '../../../../storage/internal/file/log.ts';
import { SegmentReader } from '../../../../storage/internal/file/records/segments.ts';
import { FileSession } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

/** The JSON of a document, without quotes, and without the places and checksums of its extents. */
function textOf(document: Uint8Array): string {
  const length = new DataView(document.buffer, document.byteOffset).getUint32(0, true);
  const json = new TextDecoder().decode(document.subarray(4, 4 + length));
  return json.replaceAll(/\[\d+,\d+,\d+]/g, 'extent').replaceAll('"', '');
}

test('the checkpoint and the log are written as the format says', async () => {
  const file = new SimulatedFile();
  await new FileSession(file).run(`
    CREATE TABLE t (a DECIMAL(9, 2) PRIMARY KEY, b VARCHAR(3) COMPRESSION "dict" DEFAULT 'x');
    INSERT INTO t (a) VALUES (1), (2);
    DELETE FROM t WHERE a = 1;
    CREATE VIEW v AS SELECT b FROM t;
    DROP VIEW v`);
  const heap = new Heap(file);
  const documents = [heap.adoptAndRead(heap.root.header.catalog), ...new Log(heap).recover(() => true)];
  const schema =
    'name:t,columns:[{name:a,type:{kind:decimal,precision:9,scale:2},notNull:true},' +
    "{name:b,type:{kind:varchar,length:3},notNull:false,defaultSql:'x',compression:dict}]," +
    'keys:[{primary:true,columns:[0],name:t_pkey}],kept:0';
  const view =
    'name:v,sql:SELECT b FROM t,columns:[{name:b,type:{kind:varchar},notNull:false}],' +
    'dependencies:[{name:t,columns:[a,b]}]';
  const group = (liveCount: number) => `rows:2,liveCount:${liveCount},full:false,descriptor:extent`;
  expect(documents.map((document) => textOf(document).replace(/written:\[.+]/, 'written:[…]'))).toEqual([
    `{dropped:[],tables:[{${schema},groups:[]}],views:[]}`,
    `{dropped:[],tables:[{${schema},groups:[{${group(2)}}]}],views:[],written:[…]}`,
    `{dropped:[],tables:[{${schema},groups:[{${group(1)},live:extent}]}],views:[],written:[…]}`,
    `{dropped:[],tables:[],views:[{${view}}],written:[]}`,
    '{dropped:[v],tables:[],views:[],written:[]}',
  ]);
});

const file = new SimulatedFile();
const reader = new SegmentReader(file, () => expect.unreachable());

test.for([
  ['the encoding "future"', () => reader.encoding({ kind: 'for', parameter: 0, codes: { kind: 'future', offset: 0 } })],
  ['the tag "$future"', () => decodeDocument(encodeDocument({ range: { $future: 1 } }), file)],
] as const)('a record that uses %s is refused', ([feature, read]) => {
  expect(read).toThrow(`"simulated" was written by a newer version of Sinter: it uses ${feature}`);
});
