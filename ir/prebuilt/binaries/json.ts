/** Emitted from codegen/prebuilt, in Base64. To renew it, run `npx vitest run codegen/prebuilt.test --update`. */
export default 'AGFzbQEAAAACEgEDZW52Bm1lbW9yeQIBAICABA==';
