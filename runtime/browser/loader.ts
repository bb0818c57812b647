import { type EmscriptenFactory, startBinaryen } from '../../codegen/wasm/start.ts';
import { expected, messageOf, SinterError } from '../../ir/errors.ts';
import type { Assets } from './assets.ts';

// The engine's way to the other files of the build. The build routes its imports of the large libraries through here.

let located: Assets | undefined;

export function setAssets(assets: Assets): void {
  located = assets;
}

export const assets = (): Assets => expected(located, 'addresses of the assets');

export const urlOf = (asset: keyof Assets): string => assets()[asset];

export const loadScript = (asset: keyof Assets): Promise<Record<string, unknown>> =>
  load(asset, (url) => import(/* @vite-ignore */ url));

/** An export of a library. */
export const loadLibrary = async (asset: keyof Assets, name = 'default'): Promise<unknown> =>
  (await loadScript(asset))[name];

export async function loadBinaryen(): Promise<unknown> {
  const [factory, wasm] = await Promise.all([loadLibrary('binaryen'), load('binaryenWasm', fetchBytes)]);
  return startBinaryen(factory as EmscriptenFactory, wasm);
}

/**
 * A file, with a character for each byte. Constants are folded where nothing can wait, so this blocks, which a worker may.
 */
export function fetchAtOnce(asset: keyof Assets): string {
  const url = urlOf(asset);
  try {
    const request = new XMLHttpRequest();
    request.open('GET', url, false);
    request.responseType = 'arraybuffer';
    request.send();
    if (request.status !== 200) throw new Error(`the server answered ${request.status}`);
    return Array.from(new Uint8Array(request.response), (byte) => String.fromCharCode(byte)).join('');
  } catch (cause) {
    throw cannotLoad(url, cause);
  }
}

const cannotLoad = (url: string, cause: unknown): SinterError =>
  new SinterError('IO_ERROR', `cannot load ${url}: ${messageOf(cause)}`);

async function fetchBytes(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

async function load<T>(asset: keyof Assets, get: (url: string) => Promise<T>): Promise<T> {
  const url = urlOf(asset);
  try {
    return await get(url);
  } catch (cause) {
    throw cannotLoad(url, cause);
  }
}
