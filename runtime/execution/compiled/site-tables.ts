import { constantValue, type Run } from '../../../codegen/abi/run.ts';
import { SITE_ENTRY, SITE_TABLE, type SiteTable } from '../../../codegen/abi/site-table.ts';
import { isConstant } from '../../../ir/expressions/traverse.ts';
import { SITE } from '../../../ir/prebuilt/abi.ts';
import { constantsOf, tryToPrepare } from '../../../ir/prebuilt/function.ts';
import { isWide, type Scalar } from '../../../ir/scalar.ts';
import { readField } from './records/field-vectors.ts';
import type { Workspace } from './workspace.ts';

/** A table takes no more entries once it holds this much, or this share of the memory's limit. */
const [MAX_BYTES, MAX_SHARE] = [2 ** 25, 1 / 16];
/** An entry counts as at least this large, which keeps the chains short. */
const MIN_ENTRY_BYTES = 2 ** 11;

/** Prepares a call for the keys that a thread has met for the first time. */
export function addSite(
  run: Run,
  workspace: Workspace,
  { call, prebuilt, keys, layout }: SiteTable,
  table: number,
): void {
  const { memory } = workspace;
  const read = (address: number) => memory.view.getUint32(address, true);
  const write = (address: number, word: number) => memory.view.setUint32(address, word, true);
  const constants = constantsOf(prebuilt, call.args);
  const values = keys.map((column, at): Scalar => {
    const constant = constants[at];
    if (!column) return isConstant(constant) ? constantValue(constant)(run) : null;
    const [value] = readField(memory, layout.wholeField(column), Uint32Array.of(table + SITE_TABLE.wanted));
    return isWide(column.type) ? BigInt(value ?? 0) : value;
  });
  const preparation = tryToPrepare(prebuilt, values, call);
  const entryBytes = SITE_ENTRY.keys + layout.size + read(table + SITE_TABLE.textBytes) + 16;
  const siteBytes = SITE.scratch + (preparation?.scratchBytes ?? 0);
  const size = Math.max(MIN_ENTRY_BYTES, entryBytes + siteBytes + (preparation?.constants?.byteLength ?? 0));
  const total = read(table + SITE_TABLE.bytes) + size;
  if (total > Math.min(MAX_BYTES, memory.limit * MAX_SHARE)) {
    write(table + SITE_TABLE.isFull, 1);
    return;
  }
  write(table + SITE_TABLE.bytes, total);
  const entry = workspace.zeroed(entryBytes);
  write(table + SITE_TABLE.added, entry);
  if (!preparation) return;
  const site = workspace.zeroed(siteBytes);
  write(entry + SITE_ENTRY.site, site);
  write(site + SITE.arena, run.arena());
  if (preparation.constants) write(site + SITE.constants, run.shared(preparation.constants));
}
