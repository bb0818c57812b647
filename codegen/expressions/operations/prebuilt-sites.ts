import type { Call, Column } from '../../../ir/expressions/expression.ts';
import { isConstant } from '../../../ir/expressions/traverse.ts';
import { SITE } from '../../../ir/prebuilt/abi.ts';
import {
  constantsOf,
  isPreparedOnce,
  PERIOD_BITS,
  type PrebuiltFunction,
  tryToPrepare,
} from '../../../ir/prebuilt/function.ts';
import { boundsOf, INTEGER } from '../../../ir/types.ts';
import { RecordLayout } from '../../abi/record.ts';
import { constantValue, type Run } from '../../abi/run.ts';
import { PREPARING, SITE_BUCKET_BITS, SITE_ENTRY, SITE_TABLE, type SiteTable } from '../../abi/site-table.ts';
import type { Kernel } from '../../kernel.ts';
import { equal } from '../../values/compare.ts';
import { hashOf } from '../../values/hash.ts';
import { asInt, convert, type Native, pin, type SqlValue, Text } from '../../values/native.ts';
import { RecordRef } from '../../values/record.ts';
import { arenaOf } from '../../values/text.ts';
import { copyText } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';

/** The address of this thread's site for a row's call, and whether that could be prepared. */
export interface SiteOfRow {
  readonly site: I32;
  readonly isPrepared: I32;
}

function onlySite(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call): SiteOfRow {
  const { code } = kernel;
  const constants = constantsOf(prebuilt, call.args).filter(isConstant);
  const prepared = (run: Run) =>
    tryToPrepare(
      prebuilt,
      constants.map((each) => constantValue(each)(run)),
      call,
    );
  const site = kernel.scratch(`${prebuilt.name}.site`, (run) => SITE.scratch + (prepared(run)?.scratchBytes ?? 0));
  const arena = arenaOf(kernel);
  const bytes = kernel.threadInput(`${prebuilt.name}.constants`, (run) => {
    const content = prepared(run)?.constants;
    return content ? run.shared(content) : 0;
  });
  code.inPrologue(() => {
    code.store(memory.i32(site, SITE.arena), arena);
    if (prebuilt.prepare) code.store(memory.i32(site, SITE.constants), bytes);
  });
  const mayDiffer = constants.some(({ kind }) => kind === 'parameter');
  return { site, isPrepared: mayDiffer ? kernel.threadInput('isPrepared', (run) => Number(!!prepared(run))) : i32(1) };
}

function siteTableOf(prebuilt: PrebuiltFunction, call: Call): SiteTable {
  const operands = constantsOf(prebuilt, call.args).map((each) => (isConstant(each) ? undefined : each.type));
  const keys = [...operands, ...(prebuilt.periodic === undefined ? [] : [INTEGER])].map(
    (type): Column | undefined => type && { name: 'key', type, domain: { nullable: false, range: boundsOf(type) } },
  );
  return { call, prebuilt, keys, layout: new RecordLayout(keys.filter((key) => key !== undefined)) };
}

/** Looks a row's keys up. The host prepares the call for those that are new, as long as the table has room. */
function siteInTable(kernel: Kernel, sites: SiteTable, table: I32, args: readonly SqlValue[]): SiteOfRow {
  const { code } = kernel;
  const { prebuilt, layout } = sites;
  const natives: Native[] = constantsOf(prebuilt, args).map(({ native }) => native);
  if (prebuilt.periodic !== undefined)
    natives.push(asInt(convert(args[prebuilt.periodic].native, 'i64')).shr(PERIOD_BITS).to(32));
  const keys = sites.keys.flatMap((column, at) => (column ? [{ column, native: pin(code, 'key', natives[at]) }] : []));
  const index = hashOf(kernel, keys).shrU(32 - SITE_BUCKET_BITS);
  const bucket = memory.i32(code.address('bucket', table.add(index.shl(2))), SITE_TABLE.buckets);
  const [entry, site] = [code.variable('entry', bucket.value), code.variable('site', i32(0))];
  const kept = new RecordRef(layout, entry.add(SITE_ENTRY.keys));
  const isFull = memory.i32(table, SITE_TABLE.isFull).value;
  code.block('found', (found) => {
    code.while('each_site', entry, () => {
      code.block('entry', (differs) => {
        for (const { column, native } of keys)
          differs.jumpIf(equal(kernel, pin(code, 'kept', kept.get(column).native), native).not());
        site.set(memory.i32(entry, SITE_ENTRY.site).value);
        found.jump();
      });
      entry.set(memory.i32(entry, SITE_ENTRY.link).value);
    });
    found.jumpIf(isFull);
    const wanted = new RecordRef(layout, table.add(SITE_TABLE.wanted));
    for (const key of keys) wanted.set(code, key.column, key);
    const textBytes = keys.reduce((sum, { native }) => (native instanceof Text ? sum.add(native.length) : sum), i32(0));
    code.store(memory.i32(table, SITE_TABLE.textBytes), textBytes);
    kernel.callHost(sites, PREPARING + prebuilt.name, (run, address) => run.addSite(sites, address >>> 0), table);
    found.jumpIf(isFull);
    entry.set(memory.i32(table, SITE_TABLE.added).value);
    const free = code.variable('free', entry.add(SITE_ENTRY.keys + layout.size));
    for (const { column, native } of keys) {
      kept.set(code, column, { native: native instanceof Text ? new Text(free, native.length) : native });
      if (native instanceof Text) free.set(kernel.call(copyText, free, native.address, native.length));
    }
    code.store(memory.i32(entry, SITE_ENTRY.link), bucket.value);
    code.store(bucket, entry);
    site.set(memory.i32(entry, SITE_ENTRY.site).value);
  });
  return { site, isPrepared: site.ne(0) };
}

type SiteFinder = (args: readonly SqlValue[]) => SiteOfRow;

function finderOf(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call): SiteFinder {
  if (isPreparedOnce(prebuilt, call)) {
    const site = onlySite(kernel, prebuilt, call);
    return () => site;
  }
  const sites = siteTableOf(prebuilt, call);
  arenaOf(kernel);
  const table = kernel.scratch(`${prebuilt.name}.sites`, SITE_TABLE.wanted + sites.layout.size);
  return (args) => siteInTable(kernel, sites, table, args);
}

export function siteOf(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call, args: readonly SqlValue[]): SiteOfRow {
  const finders = kernel.once(siteOf, () => new Map<Call, SiteFinder>());
  const finder = finders.get(call) ?? finderOf(kernel, prebuilt, call);
  finders.set(call, finder);
  return finder(args);
}
