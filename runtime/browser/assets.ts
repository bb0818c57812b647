/**
 * The files of the browser build, which lie beside the page's module. A bundler copies each file that is named in just
 * this way, and renames it. So none of them imports another: the page tells the engine where they have ended up.
 */
export const locateAssets = () => ({
  engine: new URL('./engine.js', import.meta.url).href,
  parser: new URL('./libpg-query.wasm', import.meta.url).href,
  compiler: new URL('./compiler.js', import.meta.url).href,
  extras: new URL('./extras.js', import.meta.url).href,
  binaryen: new URL('./binaryen.js', import.meta.url).href,
  binaryenWasm: new URL('./binaryen.wasm', import.meta.url).href,
  brotli: new URL('./brotli.js', import.meta.url).href,
  typescript: new URL('./typescript.js', import.meta.url).href,
  xlsx: new URL('./xlsx.js', import.meta.url).href,
  zstd: new URL('./zstd.js', import.meta.url).href,
  'digests-functions': new URL('./digests-functions.wasm', import.meta.url).href,
  'formats-functions': new URL('./formats-functions.wasm', import.meta.url).href,
  'json-functions': new URL('./json-functions.wasm', import.meta.url).href,
  'lists-functions': new URL('./lists-functions.wasm', import.meta.url).href,
  'readers-functions': new URL('./readers-functions.wasm', import.meta.url).href,
  'regex-functions': new URL('./regex-functions.wasm', import.meta.url).href,
  'templates-functions': new URL('./templates-functions.wasm', import.meta.url).href,
  'text-functions': new URL('./text-functions.wasm', import.meta.url).href,
  'times-functions': new URL('./times-functions.wasm', import.meta.url).href,
  'writers-functions': new URL('./writers-functions.wasm', import.meta.url).href,
});

export type Assets = ReturnType<typeof locateAssets>;
