/** In a binary, the limits of the imported memory follow this. Their first byte has a bit for a shared memory. */
const MEMORY_IMPORT = '\x03env\x06memory\x02';
const SHARED_BIT = 2;

/** Compiles a module that was emitted ahead of time, and is given with a character for each byte. */
export function compileForMemory(text: string, isShared: boolean): WebAssembly.Module {
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  if (isShared) binary[text.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] |= SHARED_BIT;
  return new WebAssembly.Module(binary);
}
