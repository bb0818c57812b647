import { expected, SinterError } from '../../ir/errors.ts';
import type { Assets } from './assets.ts';

// The engine's way to the other files of the build. The build routes its imports of the large libraries through here.

let located: Assets | undefined;

export function setAssets(assets: Assets): void {
  located = assets;
}

export const urlOf = (asset: keyof Assets): string => expected(located, 'addresses of the assets')[asset];

/** The default export of a library. */
export async function loadLibrary(asset: keyof Assets): Promise<unknown> {
  const url = urlOf(asset);
  try {
    return (await import(/* @vite-ignore */ url)).default;
  } catch (cause) {
    throw new SinterError('IO_ERROR', `cannot load ${url}: ${cause instanceof Error ? cause.message : cause}`);
  }
}
