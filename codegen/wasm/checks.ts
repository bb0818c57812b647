import type binaryen from 'binaryen';
import type { I32 } from './int.ts';

/** One load or store. */
export interface MemoryAccess {
  readonly address: I32;
  readonly offset: number;
  readonly bytes: number;
  readonly isStore: boolean;
}

/** Builds the address of an access, as an expression that first asserts that the access is in bounds. */
export type AccessCheck = (access: MemoryAccess) => binaryen.ExpressionRef;

/** The modules under construction that are checked builds. */
export const ACCESS_CHECKS = new WeakMap<binaryen.Module, AccessCheck>();

export const buildAddress = (module: binaryen.Module, access: MemoryAccess): binaryen.ExpressionRef =>
  ACCESS_CHECKS.get(module)?.(access) ?? access.address.build(module);

/** More terms than this make a number, not an address. */
export const MAX_ORIGINS = 4;

/**
 * The terms that an address is the sum of. One of them is the pointer that it derives from, and the others are offsets,
 * so an access is inside its own allocation if it lies in the same one as any term. Nothing has to say which it is.
 */
export function originsOf(address: I32): readonly I32[] {
  if (address.constant !== undefined) return [];
  const origins = address.terms?.flatMap(originsOf) ?? [address];
  return origins.length > MAX_ORIGINS ? [address] : origins;
}
