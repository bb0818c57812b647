import type { Plugin } from 'rolldown';

export const PARSER_WASM = 'node_modules/libpg-query/wasm/libpg-query.wasm';

/** Replaces the call with which libpg-query starts itself from the file beside it. */
export const locatingParser = (call: string, imports: string): Plugin['transform'] => ({
  filter: { id: /libpg-query.wasm.index\.js$/ },
  handler(code) {
    const located = code.replace('PgQueryModule()', call.replace(/\n\s*/g, ' '));
    if (located === code) this.error('libpg-query no longer creates its module in the expected way');
    return { code: `${located}\n${imports}`, map: null };
  },
});
