import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';

// The `binaryen` package is one script, with its 10 MB of WebAssembly in a string. Parsing and decoding that blocks the
// event loop for hundreds of milliseconds, so the builds ship the two parts as files of their own.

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

let parts: ReturnType<typeof splitBinaryen> | undefined;

export function binaryenParts(): ReturnType<typeof splitBinaryen> {
  parts ??= splitBinaryen(readFileSync('node_modules/binaryen/index.js', 'utf8'));
  return parts;
}
