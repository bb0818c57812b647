import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import type { Plugin } from 'rolldown';

// The `binaryen` package is one script, with its 10 MB of WebAssembly in a string. Parsing and decoding that blocks the
// event loop for hundreds of milliseconds, so the builds ship the two parts as files of their own.

const FOLDER = 'node_modules/binaryen';
const NOTICE = "// Changed for Sinter: the WebAssembly is in binaryen.wasm, and the export is Emscripten's factory.\n";

/** The script's last words, which call the factory and export what it makes. */
const START = /var \w+=await (\w+)\(\)[^;]*;export\{[\w$]+ as default\};\s*$/;

const changedForm = (fault: string): Error =>
  new Error(`the binaryen package has changed its form, so build/binaryen.ts cannot split it: ${fault}`);

/** Splits Binaryen's script into its WebAssembly, and the JavaScript that `startBinaryen` joins to it again. */
export function splitBinaryen(script: string): { glue: string; wasm: Uint8Array } {
  const start = script.indexOf('`\\0asm');
  if (start < 0) throw changedForm('no string holds WebAssembly');
  let end = start + 1;
  while (end < script.length && script[end] !== '`') end += script[end] === '\\' ? 2 : 1;
  const characters: string = runInNewContext(script.slice(start, end + 1));
  const wasm = Buffer.from(characters, 'latin1');
  if (wasm.toString('latin1') !== characters || !WebAssembly.validate(wasm)) {
    throw changedForm('its string does not hold a module, one byte in each character');
  }
  const rest = `${script.slice(0, start)}''${script.slice(end + 1)}`;
  if (!rest.includes('.instantiateWasm')) throw changedForm('it has no instantiateWasm hook');
  if (!START.test(rest)) throw changedForm('it does not end by starting itself');
  return { glue: NOTICE + rest.replace(START, 'export default $1;\n'), wasm };
}

let files: Readonly<Record<string, string | Uint8Array>> | undefined;

function readFiles(): NonNullable<typeof files> {
  const { glue, wasm } = splitBinaryen(readFileSync(`${FOLDER}/index.js`, 'utf8'));
  return { 'binaryen.js': glue, 'binaryen.wasm': wasm, 'binaryen.LICENSE.txt': readFileSync(`${FOLDER}/LICENSE`) };
}

/** Writes Binaryen's files into the output, and puts a module in the place of the package: one that loads them. */
export const binaryenInParts = (loader: string): Plugin => ({
  name: 'binaryen-in-parts',
  resolveId: { filter: { id: /^binaryen$/ }, handler: () => '\0binaryen' },
  load: (id) => (id === '\0binaryen' ? loader : null),
  generateBundle() {
    files ??= readFiles();
    for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: 'asset', fileName, source });
  },
});
