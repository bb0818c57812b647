/** What Emscripten makes of a C++ library. It asks for its WebAssembly, and then runs the static constructors. */
export type EmscriptenFactory = (options: {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
}) => Promise<unknown>;

const nextTurn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/**
 * Joins the two files that the build splits Binaryen into, and gives what importing the package would. The
 * WebAssembly is compiled in the background, and the event loop runs between the other steps.
 */
export async function startBinaryen(factory: EmscriptenFactory, wasm: BufferSource): Promise<unknown> {
  const module = await WebAssembly.compile(wasm);
  const binaryen = await new Promise((resolve, reject) => {
    const instantiate = async (imports: WebAssembly.Imports) => {
      const instance = await WebAssembly.instantiate(module, imports);
      await nextTurn();
      return instance;
    };
    factory({ instantiateWasm: (imports, receive) => instantiate(imports).then(receive).catch(reject) }).then(
      resolve,
      reject,
    );
  });
  await nextTurn();
  return binaryen;
}
