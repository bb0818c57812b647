import { internalError } from '../ir/errors.ts';
import { SHADOW } from '../storage/memory/checked-memory.ts';
import type { HostFunction } from './abi/run.ts';
import { MAX_ORIGINS, originsOf } from './wasm/checks.ts';
import { allOf, type I32, i32 } from './wasm/int.ts';
import { memory } from './wasm/memory.ts';
import { type ModuleBuilder, routine } from './wasm/module.ts';
import { select } from './wasm/value.ts';

const ORIGINS = Array.from({ length: MAX_ORIGINS }, (_, at) => `origin${at}`);

const ownerOf = (address: I32): I32 => memory.i32(address.shrU(SHADOW.granuleBits).shl(2), SHADOW.map).value;

/**
 * Makes every load and store of a module assert that it stays inside its own allocation of a `CheckedMemory`. A store
 * must lie wholly inside. A load must start inside, since wide loads of narrow values run on past them. Address 0
 * stands for a missing record, whose fields may be loaded.
 */
export function checkAccesses(module: ModuleBuilder, host: Map<string, HostFunction>): void {
  const sites: string[] = [];
  const stray = module.import('stray');
  host.set(stray, (_, site) => {
    throw internalError(`generated code strayed from its allocation: ${sites[site]}`);
  });
  const check = module.nameOf(
    routine('check', ['address', 'offset', 'stored', 'site', ...ORIGINS], (code, args) => {
      const [address, offset, stored, site, ...origins] = args;
      code.when(address.or(stored).not(), () => code.return(address));
      const first = code.address('first', address.add(offset));
      const start = code.let('start', ownerOf(first));
      const isOwn = origins.map((origin) => ownerOf(origin).eq(start)).reduce((any, own) => any.or(own));
      code.when(allOf([start.ne(0), first.geU(start), isOwn]), () => {
        const [readEnd, writeEnd] = [SHADOW.readEnd, SHADOW.writeEnd].map((at) => memory.i32(start.add(at)).value);
        code.when(select(stored, first.add(stored).leU(writeEnd), first.ltU(readEnd)), () => code.return(address));
      });
      module.callByName(code, stray, site);
      return address;
    }),
  );
  module.checkAccesses(({ address, offset, bytes, isStore }, place) => {
    const site = sites.push(`a ${isStore ? 'store' : 'load'} of ${bytes} bytes at offset ${offset} in ${place}`) - 1;
    const origins = originsOf(address);
    const filled = ORIGINS.map((_, at) => origins.at(at) ?? i32(0));
    return [check, [address, i32(offset), i32(isStore ? bytes : 0), i32(site), ...filled]];
  });
}
